// The mkvmerge command that the studio offers is run, and must write what we would.
import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { toArguments, toCommand } from '../../src/dialects/mkvmerge/command.ts';
import { muxFromProject } from '../../src/dialects/mkvmerge/from-project.ts';
import { Engine } from '../../src/engine/engine.ts';
import { planProject } from '../../src/output/plan.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { buildGraph } from '../../src/project/graph.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import { openProject } from '../../src/project/project.ts';
import { identify, mkvmerge } from '../support/mkvtoolnix.ts';
import { ffmpeg, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

beforeAll(() => {
  writeFileSync(folder.path('lines.srt'), '1\n00:00:00,100 --> 00:00:00,500\nHello\n');
  // The circled digit is in Windows' code page 932, and not in Shift JIS proper.
  const japanese = run('iconv', ['-t', 'CP932'], {
    input: Buffer.from('1\n00:00:00,100 --> 00:00:00,500\n①こんにちは、世界の皆さん。今日はいい天気ですね。\n'),
  });
  writeFileSync(folder.path('japanese.srt'), japanese.bytes);
  const make = (name: string, options: string) =>
    ffmpeg([
      ...'-f lavfi -i testsrc=d=1:s=352x288 -f lavfi -i sine=d=1:r=48000 -i'.split(' '),
      folder.path('lines.srt'),
      ...options.split(' '),
      folder.path(name),
    ]);
  make('movie.mp4', '-map 2 -map 1 -map 0 -map 1 -pix_fmt yuv420p -c:s mov_text -c:a:0 aac -c:a:1 ac3');
  make('disc.vob', '-map 1 -map 0 -map 1 -c:v mpeg2video -c:a:0 mp2 -c:a:1 ac3');
  make('tape.wmv', '-map 0');
});

async function commandFor(inputs: string[], settings: object) {
  const recipe = parseRecipe({ version: 2, ...settings }, 'recipe');
  using engine = new Engine({ threads: 1 });
  using project = await openProject({ inputs, recipe }, { open: (name) => openPath(folder.path(name)) });
  const graph = await buildGraph(recipe, {
    engine,
    source: (await project.source())!.clip,
    readFile: () => Promise.reject(new Error()),
  });
  return await muxFromProject(project, await planProject(project, { container: 'mkv', graph }), 'theirs.mkv');
}

async function writtenByMkvmerge(inputs: string[], settings: object) {
  const job = await commandFor(inputs, settings);
  if (!job.plan) throw new Error(job.reason);
  for (const [name, text] of job.sidecars) writeFileSync(folder.path(name), text);
  mkvmerge(toArguments(job.plan), folder.root);
  const { tracks, chapters } = identify(folder.path('theirs.mkv'));
  const labels = tracks.map(
    ({ codec, properties }: { codec: string; properties: { track_name?: string } }) =>
      `${codec} ${properties.track_name}`,
  );
  return { ...job, labels: labels.slice(1), chapters };
}

const named = (...names: string[]) => names.map((name, index) => ({ from: { type: 'audio', index }, name }));

test("a VOB's labels land on the right tracks", async () => {
  const { labels } = await writtenByMkvmerge(['disc.vob'], { tracks: named('First', 'Second').reverse() });
  expect(labels).toEqual(['AC-3 Second', 'MP2 First']);
});

test("so do an MP4's, and it says what mkvmerge leaves out", async () => {
  const tracks = [...named('First', 'Second'), { from: { type: 'subtitles' } }];
  const { labels, caveats, chapters } = await writtenByMkvmerge(['movie.mp4'], {
    tracks,
    chapters: [{ frame: 0 }, { frame: 10 }],
  });
  expect(labels).toEqual(['AAC First', 'AC-3 Second']);
  expect(caveats).toEqual([expect.stringContaining('Subtitle track 1 of movie.mp4 is left out')]);
  expect(chapters).toEqual([{ num_entries: 2 }]);
});

test("text in Windows' code page stays whole", async () => {
  const { needs } = await writtenByMkvmerge(['disc.vob', 'japanese.srt'], {});
  expect(needs).toEqual(['disc.vob', 'japanese.srt']);
  expect(ffmpeg(['-i', folder.path('theirs.mkv'), '-f', 'srt', '-']).toString()).toContain('①こんにちは');
});

test.each([
  [['disc.vob'], { audio: { codec: 'aac' } }, 'is encoded, and mkvmerge can only copy'],
  [['disc.vob'], { trims: [[0, 11]], video: { codec: 'copy' } }, 'cuts its video'],
  [['disc.vob'], { tracks: [...named('Once'), ...named('Twice')] }, 'is listed twice'],
  [['tape.wmv'], {}, 'mkvmerge cannot read tape.wmv'],
])('says why mkvmerge cannot do %j with %j', async (inputs, settings, reason) => {
  expect(await commandFor(inputs, settings)).toEqual({ reason: expect.stringContaining(reason) });
});

test.each([
  ['plain.mkv', 'plain.mkv'],
  ['two words', '^"two words^"'],
  ['100% & (more) <or> less!', '^"100^% ^& ^(more^) ^<or^> less^!^"'],
  ['say "a|b^c"', '^"say \\^"a^|b^^c\\^"^"'],
  ['C:\\My Films\\', '^"C:\\My Films\\\\^"'],
  ['a\\"b', '^"a\\\\\\^"b^"'],
  ['two\nlines', undefined],
])('cmd.exe is given %j as %s', (title, quoted) => {
  const command = toCommand({ title, inputs: [], attachments: [], globalTags: [] }, 'cmd');
  expect(command).toBe(quoted && `mkvmerge --title ${quoted}`);
});
