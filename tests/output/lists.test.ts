import { host } from '#host';
import { afterAll, expect, it } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { rational } from '../../src/engine/rational.ts';
import { type OtherTiming, type PlanList, writeList } from '../../src/output/lists.ts';
import { planProject } from '../../src/output/plan.ts';
import { runPlan } from '../../src/output/run.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { buildGraph } from '../../src/project/graph.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import { openProject } from '../../src/project/project.ts';
import { makeNumbered, readFrameTimes, readNumbers } from '../support/numbered.ts';
import { span } from '../support/playback.ts';
import { ffprobe, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const encode = ['-c:v', 'libx264', '-preset', 'ultrafast', '-g', '10', '-sc_threshold', '0', '-an'];
const source = folder.path('source.mkv');
// Its own chapters are at frames 0 and 50.
run('mkvmerge', [
  '-o',
  source,
  '--generate-chapters',
  'interval:2s',
  makeNumbered(folder.path('plain.mkv'), { frames: 100, encode }),
]);

/** Exports, and gives the file with a way to write its lists. */
async function exported(settings: object) {
  const recipe = parseRecipe({ version: 2, video: { preset: 'ultrafast' }, ...settings }, 'recipe');
  using engine = new Engine({ threads: 1 });
  using project = await openProject({ inputs: [source], recipe }, { open: (path) => host.open({ path }) });
  const readFile = () => Promise.reject(new Error('no files'));
  const graph = await buildGraph(recipe, { engine, source: (await project.source())!.clip, readFile });
  const plan = await planProject(project, { container: 'mkv', graph });
  const path = folder.path('out.mkv');
  await runPlan(plan, { engine, name: path, create: (name) => createOutput(name, { force: true, inputs: [] }) });
  return { path, list: (format: PlanList, other?: OtherTiming) => writeList(plan, format, other) };
}

const chaptersIn = (path: string): string =>
  ffprobe(path, '-show_chapters')
    .chapters.map(({ start_time, tags }: { start_time: string; tags: { title: string } }) => {
      return `00:00:${Number(start_time).toFixed(3).padStart(6, '0')} ${tags.title}\n`;
    })
    .join('');

it("lists the file's own chapters, and the frames and times of the result", async () => {
  const steps = [{ filter: 'std.SelectEvery', args: { cycle: 5, offsets: [0, 1, 2, 3] } }];
  const trims = [
    [10, 29],
    [40, 69],
  ];
  const { path, list } = await exported({ trims, steps });
  expect(list('x264')).toBe(chaptersIn(path));
  expect(list('x264')).toBe('00:00:00.000 Chapter 01\n00:00:01.200 Chapter 02\n');
  expect(list('qpfile')).toBe('0 K\n16 K\n24 K\n');
  expect([16, 24].map((frame) => readNumbers(path)[frame])).toEqual([40, 50]);
  expect(list('joined-avs').match(/\d+/g)).toEqual(['0', '15', '16', '39']);
  const times = list('v2').trim().split('\n').slice(1, 41);
  expect(times.map((time) => Number(time) / 1000)).toEqual(readFrameTimes(path));
  expect(list('qpfile', { rate: rational(50) })).toBe('0 K\n40 K\n60 K\n');
});

it('lists what a copy keeps', async () => {
  const { path, list } = await exported({ trims: [[43, 55]], video: { codec: 'copy' } });
  expect(readNumbers(path)).toEqual(span(40, 59));
  expect(list('avs').trim()).toBe('Trim(40,59)');
  expect(list('x264')).toBe(chaptersIn(path));
});

it('puts a chapter on each use of a range that repeats, overlaps or is out of order', async () => {
  const trims = [
    [50, 59],
    [0, 19],
    [50, 59],
    [10, 29],
  ];
  const chapters = [1, 1, 2, 2].map((showing, n) => ({
    start: trims[n][0] * 40e6,
    showing,
    names: [{ text: 'ABCD'[n] }],
  }));
  const { path, list } = await exported({ trims, editions: [{ chapters }] });
  expect(chaptersIn(path)).toBe('00:00:00.000 A\n00:00:00.400 B\n00:00:01.200 C\n00:00:01.600 D\n');
  expect(list('x264')).toBe(chaptersIn(path));
  expect(list('qpfile')).toBe('0 K\n10 K\n30 K\n40 K\n');
});

it('lists an episode with a shared opening as it is played', async () => {
  const file = { name: 'op.mkv', uid: '1'.repeat(32), seconds: 0.8 };
  const { path, list } = await exported({ shared: [{ range: [40, 59], title: 'Opening', file }] });
  expect(list('x264')).toBe(
    '00:00:00.000 Chapter 01\n00:00:01.600 Opening\n00:00:02.000 Chapter 02\n00:00:02.400 Part 2\n',
  );
  expect(list('qpfile')).toBe('0 K\n40 K\n');
  expect(readNumbers(path)[40]).toBe(60);
});
