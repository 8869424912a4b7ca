import type { Suite } from '../harness/bench.ts';
import { nativeSpeed, ourSpeed } from '../harness/filters.ts';
import { HD } from '../harness/footage.ts';

const HDR10 = { ...HD, format: 'YUV420P10' };
const AS_HDR10 = { filter: 'std.SetFrameProps', args: { _Matrix: 9, _Transfer: 16, _Primaries: 9 } };

/** To linear light, through the curve, and to BT.709. */
const nativeTonemap = (options: string): string =>
  [
    'setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc:range=tv',
    'zscale=t=linear:npl=100,format=gbrpf32le',
    `tonemap=hable:peak=10${options}`,
    'zscale=p=709:t=709:m=709:r=tv,format=yuv420p10le',
  ].join();

const suite: Suite = async (bench) => {
  const name = `Tonemap ${HD.height}p HDR10 with peak detection, one thread, against native zscale,tonemap,zscale`;
  const ours = await ourSpeed(bench, HDR10, [AS_HDR10, { filter: 'placebo.Tonemap' }]);
  return [
    {
      name: `Deband ${HD.height}p, all planes, one thread, against native deband`,
      unit: 'fps',
      ours: await ourSpeed(bench, HD, [{ filter: 'placebo.Deband', args: { planes: 7 } }]),
      peer: await nativeSpeed(bench, HD, 'deband'),
      atLeast: 1,
    },
    { name, unit: 'fps', ours, peer: await nativeSpeed(bench, HDR10, nativeTonemap('')), atLeast: 2 },
    {
      name: `${name} without its desaturation`,
      unit: 'fps',
      ours,
      peer: await nativeSpeed(bench, HDR10, nativeTonemap(':desat=0')),
    },
  ];
};

export default suite;
