// `npm run train:upscale`: makes the weights of reweave.Upscale. Every run gives the same file from the same reels.
import '../../src/platform/dispose.ts';
import { DESIGNS, QUALITIES, type Quality } from '../../src/filters/upscale/networks.ts';
import { calmReels, trainingReels } from '../footage/reels.ts';
import { kept, type Lesson, writeWeights } from '../lib/lesson.ts';
import { resident } from '../lib/matrix.ts';
import { seeded } from '../lib/random.ts';
import { drawExamples, type Wear } from './examples.ts';
import { packed, train } from './network.ts';

const LESSONS: Record<Quality, Lesson> = {
  fast: { steps: 30_000, batch: 8, rate: 0.0015 },
  best: { steps: 70_000, batch: 8, rate: 0.0006 },
};

interface Source {
  readonly name: string;
  readonly reels: readonly Uint8Array[];
  /** A reel is halved once for each list, and the reels take turns at what is in it. */
  readonly wear: readonly Wear[][];
}

const SOURCES: readonly Source[] = [
  {
    name: 'wild',
    reels: trainingReels(40).map(({ truth }) => truth),
    wear: [['none'], ['x264'], ['none', 'noise', 'none', 'mpeg2']],
  },
  { name: 'calm', reels: calmReels(64), wear: [['none'], ['x264', 'none']] },
];

const examples: Uint8Array[] = [];
for (const { name, reels, wear } of SOURCES) {
  for (const [index, reel] of reels.entries()) {
    for (const [turn, choices] of wear.entries()) {
      // Read backwards, a reel is upside down and runs the other way.
      const draw = () =>
        drawExamples(turn === 0 ? reel : reel.toReversed(), choices[index % choices.length], seeded(examples.length));
      examples.push(resident(await kept(`upscale/${name}-${index}-${turn}.examples`, draw)));
    }
  }
}

const weights = QUALITIES.map((name, index) => {
  const report = (psnr: number) => console.log(`${name}: ${psnr.toFixed(2)} dB`);
  const learn = () => packed(DESIGNS[name], train(DESIGNS[name], examples, LESSONS[name], seeded(index), report)[0]);
  return [name, kept(`upscale/${name}.table`, learn)] as const;
});
writeWeights('src/filters/upscale/weights.json', Object.fromEntries(weights));
