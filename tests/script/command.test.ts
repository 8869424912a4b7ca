import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { noiseClip, readY4m, shapeOf } from '../support/clips.ts';
import { command } from '../support/command.ts';
import { examplesOf } from '../support/docs.ts';
import { makeNumbered, readBeeps, readNumbers } from '../support/numbered.ts';
import { shell } from '../support/plugins.ts';
import { ffprobe, reweave, scratchFolder } from '../support/tools.ts';
import { engine, outputOf } from './support.ts';

const folder = scratchFolder();
const examples = examplesOf('scripts.md');
const render = (...args: string[]) => reweave(['render', 'tape.mkv', '--threads', '1', ...args], { cwd: folder.root });

beforeAll(() => makeNumbered(folder.path('tape.mkv'), { frames: 40, beeps: [0.1, 0.6, 1.3] }));
afterAll(folder.remove);

test.each(examples.filter(({ language }) => language === 'js'))('example %# of the guide runs', async ({ code }) => {
  const clip = await outputOf(code, { source: noiseClip(shapeOf('YUV420P8', 32, 16), 610, 1, { fieldOrder: 'tff' }) });
  using frame = await engine.frame(clip, clip.numFrames - 1);
  expect([frame.width, frame.height]).toEqual([32, 16]);
});

test("the guide's pipe gives a range of the result, and its timecodes", () => {
  writeFileSync(folder.path('script.js'), '\ufeffconsole.log("é");\r\nsource.slice(5).setOutput();', 'utf16le');
  for (const { code } of examples.filter(({ language }) => language === 'sh')) shell(code, folder.root);
  expect(readNumbers(folder.path('part.mkv'))).toEqual(Array.from({ length: 10 }, (_, n) => 15 + n));
  const [header, ...times] = readFileSync(folder.path('times.txt'), 'utf8').trim().split('\n');
  expect([header, times.map(Number)]).toEqual(['# timecode format v2', Array.from({ length: 11 }, (_, n) => 40 * n)]);
});

test("sound and chapters follow a script's cuts", async () => {
  const script = 'source.slice(30).concat(source.slice(10, 20)).setOutput()';
  const chapters = [30, 15].map((frame) => ({ frame, title: `From ${frame}` }));
  const recipe = { version: 1, script, chapters, video: { codec: 'ffv1' }, audio: { codec: 'pcm' } };
  writeFileSync(folder.path('r.json'), JSON.stringify(recipe));
  expect((await command(['render', 'tape.mkv', '-r', 'r.json', '-o', 'cut.mkv'], folder.root)).stderr).toContain(
    '20 frames',
  );
  expect(readBeeps(folder.path('cut.mkv'))).toEqual([expect.closeTo(0.1, 2), expect.closeTo(0.6, 2)]);
  const starts = ffprobe(folder.path('cut.mkv'), '-show_chapters').chapters.map((each: { start_time: string }) =>
    Number(each.start_time),
  );
  expect(starts).toEqual([0, 0.6]);
});

test('another output and its alpha can be chosen, and messages stay off standard output', async () => {
  const script = `console.warn('careful');
    const two = source.slice(0, 2);
    source.setOutput();
    two.setOutput(4, two.std.BlankClip({ format: GRAY8, color: 7 }));`;
  writeFileSync(folder.path('a.js'), script);
  const { bytes, stderr } = render('-r', 'a.js', '-o', '-', '--output-index', '4', '--alpha');
  writeFileSync(folder.path('alpha.y4m'), bytes);
  const { raw, clip } = readY4m(folder.path('alpha.y4m'));
  expect([clip.numFrames, clip.format.name, [...new Set(raw)]]).toEqual([2, 'GRAY8', [7]]);
  expect(stderr).toContain('Warning: careful\n');
  const beyond = await command('render tape.mkv -r a.js -o part.y4m --output-index 4 --end 2'.split(' '), folder.root);
  expect([beyond.status, beyond.stdout, beyond.stderr]).toEqual([1, '', expect.stringContaining('from 0 to 1.')]);
});
