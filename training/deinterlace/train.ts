// `npm run train:deinterlace`: makes the weights of reweave.Deinterlace. Every run gives the same file from the same reels.
import '../../src/platform/dispose.ts';
import { type Table, table } from '../../src/engine/kernel.ts';
import { DESIGNS, type NetworkName, type Pass, PASSES } from '../../src/filters/fields/deinterlace/networks.ts';
import { bytesOf, kept, writeWeights } from '../lib/lesson.ts';
import { seeded } from '../lib/random.ts';
import { withNarrowChroma } from './chroma.ts';
import { drawExamples } from './examples.ts';
import { packed, type ShotLesson, train } from './network.ts';
import { type Reel, trainingReels } from '../footage/reels.ts';

const OUTPUT = 'src/filters/fields/deinterlace/weights.json';

const grey = trainingReels();
const coloured = grey.slice(0, 40).map((reel, index) => withNarrowChroma(reel, seeded(index)));

/** Each network learns to be the last of its passes. */
const COURSES: Record<NetworkName, ShotLesson & { passes: readonly Pass[]; reels: readonly Reel[] }> = {
  small: { passes: PASSES.fast, reels: grey, steps: 12_000, batch: 4096, rate: 0.0025, floor: 3 },
  medium: { passes: PASSES.balanced, reels: grey, steps: 16_000, batch: 4096, rate: 0.0018, floor: 3 },
  large: { passes: PASSES.best, reels: grey, steps: 6000, batch: 4096, rate: 0.001, floor: 3 },
  smallNarrow: { passes: PASSES.fast, reels: coloured, steps: 12_000, batch: 2048, rate: 0.0025, floor: 0.25 },
  mediumNarrow: {
    passes: PASSES.best,
    reels: coloured.slice(0, 24),
    steps: 5000,
    batch: 2048,
    rate: 0.0018,
    floor: 0.25,
  },
};

const tables: Record<string, Uint8Array> = {};
const loaded: Record<string, Table> = {};
const trained = async (name: NetworkName) => (loaded[name] ??= table(() => tables[name]));
for (const [index, name] of (Object.keys(COURSES) as NetworkName[]).entries()) {
  const { passes, reels, ...lesson } = COURSES[name];
  tables[name] = await kept(`deinterlace-${name}.i16`, async () => {
    const random = seeded(index);
    const examples = await drawExamples(reels, passes, trained, random);
    const [weights, gain] = train(DESIGNS[name], examples, lesson, random);
    console.log(`The ${name} network gains ${gain.toFixed(2)} dB on ${examples.count} pixels.`);
    return bytesOf(packed(weights));
  });
}
writeWeights(OUTPUT, tables);
