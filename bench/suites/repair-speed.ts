// The repairs of the picture on two threads, on real footage that has the faults of a tape.
import { hasShared, shared } from '../../tests/support/shared.ts';
import type * as browserFilters from '../browser/filters.ts';
import type { Suite } from '../harness/bench.ts';
import { ffmpeg, SD } from '../harness/footage.ts';
import { rawOutput } from '../harness/quality.ts';
import { kit } from '../harness/restoring.ts';
import type { Result } from '../harness/results.ts';

const FRAMES = 20;
/** A repair looks a dozen frames each way, so a shorter run would be all edges. */
const FEWEST_TIMED = 80;
const REAL_TIME = 29.97;
/** The damage that each is timed on, since a repair may skip a frame that needs nothing. */
const REPAIRS = {
  ...{ Deblock: 'blocks', FixComposite: 'composite', FixDropouts: 'dropouts', FixJitter: 'jitter' },
  ...{ AlignChroma: 'chroma-shift', RemoveDirt: 'dirt', Deflicker: 'flicker', Denoise: 'noise' },
  ...{ Stabilise: 'shake', FixCast: 'cast' },
};
const BAD_TAPE = ['FixDropouts', 'FixJitter', 'Deinterlace', 'AlignChroma', 'Deflicker', 'Denoise', 'FixCast'];

const suite: Suite = async (bench) => {
  if (!hasShared) return [];
  const [clean, raw] = ['clean.y4m', 'damaged.yuv'].map((name) => bench.path(name));
  const foreman = shared('samples/video/truth_foreman_cif.264');
  ffmpeg(['-i', foreman, '-s', `${SD.width}x${SD.height}`, '-frames:v', `${FRAMES}`, clean]);
  const { stepsSpeed } = bench.browser.tasks<typeof browserFilters>('filters');

  async function speed(kinds: readonly string[], names: readonly string[]): Promise<number> {
    let damaged = clean;
    for (const kind of kinds) kit('make', kind, damaged, (damaged = bench.path(`${kind}.y4m`)));
    ffmpeg(['-i', damaged, ...rawOutput(raw)]);
    const doubled = names.indexOf('Deinterlace');
    const steps = names.map((name, index) => ({
      filter: `reweave.${name}`,
      args: index === doubled ? { field: 3 } : { scan: index < doubled ? 'tff' : 'progressive' },
    }));
    return stepsSpeed(raw, SD, steps, 2, FEWEST_TIMED);
  }

  const results: Result[] = [];
  const common = { unit: 'fps', peer: REAL_TIME, note: 'The peer is real time.' };
  for (const [name, kind] of Object.entries(REPAIRS)) {
    const atLeast = name === 'Denoise' ? undefined : Number((100 / REAL_TIME).toFixed(2));
    results.push({ name, ...common, ours: await speed([kind], [name]), atLeast });
  }
  const ours = 2 * (await speed(['cast', 'chroma-shift', 'jitter', 'dropouts', 'noise'], BAD_TAPE));
  return [...results, { name: `A bad tape: ${BAD_TAPE.join(', ')}; in output frames`, ...common, ours, atLeast: 0.83 }];
};

export default suite;
