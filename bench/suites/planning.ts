import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { planBatch } from '../../src/batch/plan.ts';
import { openDirectory } from '../../src/platform/node/folders.ts';
import type { Suite } from '../harness/bench.ts';
import type { Result } from '../harness/results.ts';

const ROUNDS = 5;
const FILES_EACH = 4;
const CHAPTERS = 'CHAPTER01=00:00:00.000\nCHAPTER01NAME=One\n';
const TEMPLATE = [
  '-o',
  'Show EPNUM.mkv',
  'Show - EPNUM - **.mkv',
  'Subs/EPNUM.en.srt',
  '--chapters',
  'Show - EPNUM***.txt',
];

const episode = (n: number) => [
  `Show - ${n} - Title.mkv`,
  `Show - ${n} - Title.ass`,
  `Show - ${n} - Title.txt`,
  `Subs/${n}.en.srt`,
];

const LAYOUTS: Record<string, { files(n: number): string[]; template?: string[] }> = {
  'a folder for each title': {
    files: (n) => ['film.mkv', 'signs.ass', 'chapters.txt', 'font.ttf'].map((name) => `Title ${n}/${name}`),
  },
  'episodes in one folder': { files: episode },
  'episodes with a template': { files: episode, template: TEMPLATE },
};

/** Makes a folder of `count` files, and gives a function that lists and plans it. */
function plannerFor(root: string, count: number, { files, template }: (typeof LAYOUTS)[string]): () => Promise<void> {
  const titles = count / FILES_EACH;
  for (const path of Array.from({ length: titles }, (_, index) => files(index + 1)).flat()) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), path.endsWith('.txt') ? CHAPTERS : '');
  }
  if (template) writeFileSync(join(root, 'options.json'), JSON.stringify(template));
  return async () => {
    const { jobs } = await planBatch(await openDirectory(root), {});
    const whole = jobs.filter(({ inputs, problem }) => !problem && inputs.length >= 3);
    if (whole.length !== titles) throw new Error(`${whole.length} of ${titles} jobs were planned in full.`);
  };
}

async function meanMilliseconds(plan: () => Promise<void>, times: number): Promise<number> {
  const start = performance.now();
  for (let done = 0; done < times; done++) await plan();
  return (performance.now() - start) / times;
}

const suite: Suite = async (bench) => {
  const results: Result[] = [];
  for (const [name, layout] of Object.entries(LAYOUTS)) {
    const [large, small] = [5000, 500].map((count) => plannerFor(bench.path(`${name} ${count}`), count, layout));
    let [ours, peer] = [Infinity, Infinity];
    for (let round = 0; round < ROUNDS; round++) {
      ours = Math.min(ours, await meanMilliseconds(large, 1));
      // One small plan is so short that it can slip between two garbage collections.
      peer = Math.min(peer, await meanMilliseconds(small, 10));
    }
    results.push({ name: `Planning 5,000 files against 500: ${name}`, unit: 'ms', ours, peer, atMost: 15 });
  }
  return results;
};

export default suite;
