// `npm run train:deinterlace`: makes the weights of reweave.Deinterlace. Every run gives the same file from the same reels.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import '../../src/platform/dispose.ts';
import { type Table, table } from '../../src/engine/kernel.ts';
import { DESIGNS, PASSES, QUALITIES, type Weights } from '../../src/filters/fields/deinterlace/networks.ts';
import { WORK } from '../pictures.ts';
import { seeded } from '../random.ts';
import { drawExamples } from './examples.ts';
import { type Lesson, packed, train } from './network.ts';
import { trainingReels } from './reels.ts';

const OUTPUT = 'src/filters/fields/deinterlace/weights.json';

/** Each quality's last pass has a network of its own. */
const LESSONS: Record<(typeof QUALITIES)[number], Lesson> = {
  fast: { steps: 12_000, batch: 4096, rate: 0.0025 },
  balanced: { steps: 16_000, batch: 4096, rate: 0.0018 },
  best: { steps: 6000, batch: 4096, rate: 0.001 },
};

const reels = trainingReels();
const tables: Record<string, Table> = {};
const stored: Record<string, string> = {};
const trained: Weights = async (name) => tables[name];
for (const [index, quality] of QUALITIES.entries()) {
  const passes = PASSES[quality];
  const name = passes[passes.length - 1].network;
  const path = `${WORK}/deinterlace-${name}.i16`;
  if (!existsSync(path)) {
    const random = seeded(index);
    const examples = await drawExamples(reels, passes, trained, random);
    const [weights, gain] = train(DESIGNS[name], examples, LESSONS[quality], random);
    console.log(`The ${name} network gains ${gain.toFixed(2)} dB on ${examples.count} pixels.`);
    writeFileSync(path, packed(weights));
  }
  const bytes = readFileSync(path);
  tables[name] = table(() => bytes);
  stored[name] = bytes.toString('base64');
}
writeFileSync(OUTPUT, `${JSON.stringify(stored, undefined, 2)}\n`);
console.log(`Wrote ${OUTPUT}.`);
