import { expect, test } from 'vitest';
import { builtInWeights, type Design, DESIGNS, PASSES } from '../src/filters/fields/deinterlace/networks.ts';
import { withNarrowChroma } from '../training/deinterlace/chroma.ts';
import { drawExamples } from '../training/deinterlace/examples.ts';
import { packed, train as trainPass } from '../training/deinterlace/network.ts';
import { interlace, type Reel } from '../training/deinterlace/reels.ts';
import { shot } from '../training/deinterlace/shot.ts';
import { drawing } from '../training/drawings.ts';
import { resident } from '../training/matrix.ts';
import { SIDE } from '../training/pictures.ts';
import { flattened, predictor, train } from '../training/predictor.ts';
import { seeded } from '../training/random.ts';
import { drawSamples } from '../training/samples.ts';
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
