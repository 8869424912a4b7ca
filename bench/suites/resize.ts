import type { Suite } from '../harness/bench.ts';
import { nativeSpeed, ourSpeed, wasmSpeed } from '../harness/filters.ts';
import { HD, SD } from '../harness/footage.ts';

const DOUBLED = { width: 2 * SD.width, height: 2 * SD.height };
const DOUBLE = `zscale=w=${DOUBLED.width}:h=${DOUBLED.height}:f=spline36`;
const TO_RGB = 'zscale=f=bicubic:min=709,format=gbrp';

const suite: Suite = async (bench) => {
  const name = `Spline36 ${SD.height}p to 2x, one thread`;
  const ours = await ourSpeed(bench, SD, [{ filter: 'resize.Spline36', args: DOUBLED }]);
  return [
    { name: `${name}, against ffmpeg.wasm`, unit: 'fps', ours, peer: await wasmSpeed(bench, SD, DOUBLE), atLeast: 8 },
    { name: `${name}, against native`, unit: 'fps', ours, peer: await nativeSpeed(bench, SD, DOUBLE), atLeast: 0.5 },
    {
      name: `YUV 4:2:0 ${HD.height}p to RGB, one thread, against native`,
      unit: 'fps',
      ours: await ourSpeed(bench, HD, [{ filter: 'resize.Bicubic', args: { format: 'RGB24' } }]),
      peer: await nativeSpeed(bench, HD, TO_RGB),
    },
  ];
};

export default suite;
