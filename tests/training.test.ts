import { expect, test } from 'vitest';
import { Engine } from '../src/engine/engine.ts';
import { table } from '../src/engine/kernel.ts';
import { builtInWeights, type Design, DESIGNS, PASSES } from '../src/filters/fields/deinterlace/networks.ts';
import { doubled } from '../src/filters/upscale/double.ts';
import { DESIGNS as UPSCALERS } from '../src/filters/upscale/networks.ts';
import { withNarrowChroma } from '../training/deinterlace/chroma.ts';
import { drawExamples } from '../training/deinterlace/examples.ts';
import { packed, train as trainPass } from '../training/deinterlace/network.ts';
import { interlace, recoded, type Reel } from '../training/footage/reels.ts';
import { HEIGHT, shot, WIDTH } from '../training/footage/shot.ts';
import { drawing } from '../training/footage/drawings.ts';
import { resident } from '../training/lib/matrix.ts';
import { SIDE } from '../training/footage/pictures.ts';
import { flattened, predictor, train } from '../training/nnedi3/predictor.ts';
import { seeded } from '../training/lib/random.ts';
import { drawSamples } from '../training/nnedi3/samples.ts';
import { drawExamples as drawHalved } from '../training/upscale/examples.ts';
import { packed as packedUpscaler, train as trainUpscaler } from '../training/upscale/network.ts';
import { rawClip, renderRaw, shapeOf } from './support/clips.ts';
import { rings } from './support/lines.ts';

const picture = Uint8Array.from({ length: SIDE * SIDE }, (_, at) => 255 * rings(at % SIDE, Math.floor(at / SIDE)));

test('the trainer beats cubic interpolation on a drawing, with the same weights every time', () => {
  const samples = drawSamples([resident(picture)], seeded(1));
  const [first, second] = [0, 1].map(() => {
    const random = seeded(2);
    const net = predictor({ width: 8, height: 4, neurons: 16 }, () => random.between(-0.1, 0.1));
    const gain = train(net, samples, { steps: 400, batch: 256, rate: 0.01, knee: Infinity }, random);
    return { gain, weights: flattened(net) };
  });
  expect(first.gain).toBeGreaterThan(2);
  expect(second).toEqual(first);
});

test('a drawing depends on its seed alone', () => {
  expect(drawing(seeded(3), 64, 1)).toBe(drawing(seeded(3), 64, 1));
  expect(drawing(seeded(3), 64, 1)).not.toBe(drawing(seeded(4), 64, 1));
});

test("the deinterlacer's trainer improves on interpolation, with the same weights every time", async () => {
  const camera = seeded(1);
  const truth = Buffer.concat([shot(camera, [picture]), shot(camera, [picture])]);
  const grey: Reel = { format: 'GRAY8', truth, interlaced: interlace(truth) };
  async function lesson(reel: Reel, design: Design) {
    const random = seeded(1);
    const examples = await drawExamples([reel], PASSES.fast, builtInWeights, random);
    const [weights, gain] = trainPass(design, examples, { steps: 400, batch: 256, rate: 0.01, floor: 3 }, random);
    return { gain, weights: packed(weights) };
  }
  const first = await lesson(grey, DESIGNS.small);
  expect(first.gain).toBeGreaterThan(1);
  expect(await lesson(grey, DESIGNS.small)).toEqual(first);
  expect((await lesson(withNarrowChroma(grey, camera), DESIGNS.smallNarrow)).gain).toBeGreaterThan(1);
});

test("the upscaler's trainer gives the filter weights that beat Lanczos, the same every time", async () => {
  const truth = shot(seeded(1), [picture]);
  const examples = [resident(await drawHalved(truth, 'none', seeded(1)))];
  const [first, second] = [0, 1].map(() => {
    const [weights] = trainUpscaler(UPSCALERS.fast, examples, { steps: 300, batch: 2, rate: 0.004 }, seeded(1));
    return packedUpscaler(UPSCALERS.fast, weights);
  });
  expect(second).toEqual(first);

  using engine = new Engine({ threads: 1 });
  const half = { width: WIDTH / 2, height: HEIGHT / 2 };
  const small = recoded(truth, '-vf scale=iw/2:ih/2:flags=bicubic -c:v rawvideo');
  const clip = rawClip(shapeOf('GRAY8', half.width, half.height), small);
  const ours = await renderRaw(
    engine,
    doubled(clip, 'fast', async () => table(() => first)),
  );
  const lanczos = recoded(small, '-vf scale=2*iw:2*ih:flags=lanczos -c:v rawvideo', half);
  const errorOf = (frames: Uint8Array) => frames.reduce((sum, level, at) => sum + (level - truth[at]) ** 2, 0);
  expect(errorOf(ours)).toBeLessThan(0.8 * errorOf(lanczos));
});
