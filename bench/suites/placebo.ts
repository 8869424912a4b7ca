import type { Suite } from '../harness/bench.ts';
import { nativeSpeed, ourSpeed } from '../harness/filters.ts';
import { HD } from '../harness/footage.ts';

const HDR10 = { ...HD, format: 'YUV420P10' };
const AS_HDR10 = { filter: 'std.SetFrameProps', args: { _Matrix: 9, _Transfer: 16, _Primaries: 9 } };

/** The usual chain: to linear light, through the curve, and to BT.709. */
const NATIVE_TONEMAP = [
  'zscale=tin=smpte2084:pin=2020:min=2020_ncl:t=linear:npl=100,format=gbrpf32le',
  'tonemap=hable:peak=10',
  'zscale=p=709:t=709:m=709:r=tv,format=yuv420p10le',
].join();

const suite: Suite = async (bench) => {
  const tonemap = (args: Record<string, unknown>) =>
    ourSpeed(bench, HDR10, [AS_HDR10, { filter: 'placebo.Tonemap', args }]);
  const peer = await nativeSpeed(bench, HDR10, NATIVE_TONEMAP);
  return [
    {
      name: `Deband ${HD.height}p, all planes, one thread, against native deband`,
      unit: 'fps',
      ours: await ourSpeed(bench, HD, [{ filter: 'placebo.Deband', args: { planes: 7 } }]),
      peer: await nativeSpeed(bench, HD, 'deband'),
      atLeast: 1,
    },
    {
      name: `Tonemap ${HD.height}p HDR10 with peak detection, one thread, against native zscale,tonemap,zscale`,
      unit: 'fps',
      ours: await tonemap({}),
      peer,
      atLeast: 2,
    },
    {
      name: `Tonemap ${HD.height}p HDR10 with a fixed peak, one thread, against the same`,
      unit: 'fps',
      ours: await tonemap({ dynamic_peak_detection: false }),
      peer,
      atLeast: 2,
    },
  ];
};

export default suite;
