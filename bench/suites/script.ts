import type { Step } from '../../src/project/schema.ts';
import type * as browserFilters from '../browser/filters.ts';
import type { Suite } from '../harness/bench.ts';
import { rawFootage, SD } from '../harness/footage.ts';

const FOOTAGE = { ...SD, made: 'telecine' };

const SCRIPT = `const film = source.tivtc.TFM({ order: 1 }).tivtc.TDecimate();
const cut = core.std.Splice({ clips: [film.slice(0, 240), film.slice(480)] });
cut.dehalo.fine_dehalo({ rx: 2 }).setOutput();`;

const VPY = `from vapoursynth import core
film = core.ffms2.Source("film.mkv").tivtc.TFM(order=1).tivtc.TDecimate()
(film[:240] + film[480:]).dehalo.fine_dehalo(rx=2).set_output()`;

const STEPS: Step[] = [
  { filter: 'tivtc.TFM', args: { order: 1 } },
  { filter: 'tivtc.TDecimate', as: 'film' },
  { filter: 'std.Trim', args: { last: 239 }, as: 'start' },
  { filter: 'std.Trim', args: { clip: 'film', first: 480 }, as: 'rest' },
  { filter: 'std.Splice', args: { clips: ['start', 'rest'] } },
  { filter: 'dehalo.fine_dehalo', args: { rx: 2 } },
];

/** Half a minute of video. */
const FRAMES = 900;

const suite: Suite = async (bench) => {
  const { recipeSpeeds } = bench.browser.tasks<typeof browserFilters>('filters');
  const recipes = [
    { script: SCRIPT },
    { script: VPY, python: { name: 'film.vpy', source: 'film.mkv' } },
    { steps: STEPS },
  ];
  const [ours, python, peer] = await recipeSpeeds(rawFootage(bench, FOOTAGE), FOOTAGE, recipes, FRAMES);
  return [
    { name: 'A script against the same recipe, 480i, sandbox included', unit: 'fps', ours, peer, atLeast: 0.97 },
    { name: 'A .vpy against the same recipe, 480i, sandbox included', unit: 'fps', ours: python, peer, atLeast: 0.95 },
  ];
};

export default suite;
