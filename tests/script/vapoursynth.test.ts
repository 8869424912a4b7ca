import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { deflateSync, strToU8 } from 'fflate';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { recipeFromFragment, recipeToFragment } from '../../src/project/share-link.ts';
import { command } from '../support/command.ts';
import { examplesOf } from '../support/docs.ts';
import { makeNumbered, readBeeps, readNumbers } from '../support/numbered.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';
import { failureOf, graphOf, outputOf, valuesOf } from './support.ts';

const folder = scratchFolder();
const START = 'import vapoursynth as vs; from vapoursynth import core\n';
const LOSSLESS = ['--video', 'codec=ffv1'];

function write(files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) writeFileSync(folder.path(`in/${name}`), text);
}

/** Runs from the folder above the script's. */
function render(code: string, ...args: string[]) {
  write({ 'script.vpy': START + code });
  return command(['render', 'in/script.vpy', '-o', 'out.mkv', '--force', '--threads', '1', ...args], folder.root);
}

/** `clip` is ten frames that hold their numbers. */
const python = (code: string) => ({
  script: `${START.trim()}; clip = core.ffms2.Source("tape")\n${code}`,
  python: { name: 'script.vpy', source: 'tape' },
});

beforeAll(() => {
  mkdirSync(folder.path('in/tools'), { recursive: true });
  cpSync(`${import.meta.dirname}/python`, folder.path('in'), { recursive: true });
  makeNumbered(folder.path('plain.mkv'), { frames: 40, beeps: [0.1, 0.6, 1.3] });
  const chapter = (start: number, end: number) =>
    `[CHAPTER]\nTIMEBASE=1/25\nSTART=${start}\nEND=${end}\ntitle=${start}\n`;
  write({
    'chapters.txt': `;FFMETADATA1\n${chapter(15, 30)}${chapter(30, 40)}`,
    'lossless.json': JSON.stringify({ version: 2, video: { codec: 'ffv1' }, audio: { codec: 'pcm' } }),
    'words.srt': '1\n00:00:00,480 --> 00:00:00,640\nHello\n',
    'tape.d2v': 'DGIndexProjectFile16\r\n1\r\nC:\\Rips\\tape.mkv\r\n\r\nStream_Type=1\r\n',
    'tape.dgi': 'DGAVCIndexFileNV16\r\nC:\\Tools\\\r\n\r\nC:\\Rips\\tape.mkv 1234\r\n\r\nDEVICE 0\r\n',
    'tools/__init__.py': 'from .cuts import cut',
    'tools/cuts.py': 'def cut(clip, first):\n    return clip[first:] + clip[10:20]',
  });
  const inputs = ['plain.mkv', 'in/words.srt', 'in/chapters.txt'].flatMap((name) => ['-i', folder.path(name)]);
  ffmpeg([...inputs, '-map', '0', '-map', '1', '-map_chapters', '2', '-c', 'copy', folder.path('in/tape.mkv')]);
  ffmpeg(['-f', 'lavfi', '-i', 'color=red:s=16x16,format=rgb24', '-frames:v', '2', folder.path('in/picture%02d.png')]);
});
afterAll(folder.remove);

test("VapourSynth's API", async () => {
  const { status, stderr } = await render(
    'import unittest\ncore.ffms2.Source("tape.mkv")[0].set_output()\nunittest.main("api")',
    ...LOSSLESS,
  );
  expect(stderr).toMatch(/Ran 16 tests.*\s+OK\n/);
  expect(status).toBe(0);
});

test("sound, subtitles and chapters follow the cuts of a package in the script's folder", async () => {
  const code = 'from tools import cut\ncut(core.lsmas.LWLibavSource("tape.mkv"), int(first)).set_output()';
  expect((await render(code, '-a', 'first=30', '-r', 'in/lossless.json')).stderr).toMatch(/Wrote out.mkv: 20 frames/);
  const out = folder.path('out.mkv');
  expect(readBeeps(out)).toEqual([expect.closeTo(0.1, 2), expect.closeTo(0.6, 2)]);
  const { chapters, packets } = ffprobe(out, '-show_chapters', '-select_streams', 's', '-show_packets');
  expect(chapters.map((each: { start_time: string }) => Number(each.start_time))).toEqual([0, 0.6]);
  // FFmpeg has moved the pictures to make room for the sound's priming, and time counts from the first of them.
  const [{ start_time: late }] = ffprobe(folder.path('in/tape.mkv'), '-show_streams').streams;
  expect(packets.map((each: { pts_time: string }) => Number(each.pts_time))).toEqual([expect.closeTo(0.48 - late, 3)]);
});

test('an output and a range of it are chosen, from a video that -a names outside the folder', async () => {
  const code = 'clip = core.bs.VideoSource(video)\nclip.set_output()\nclip[::-2].set_output(2)';
  await render(code, '-a', 'video=plain.mkv', '--output-index', '2', '--start', '1', '--end', '3', ...LOSSLESS);
  expect(readNumbers(folder.path('out.mkv'))).toEqual([37, 35, 33]);
  expect((await render('core.bs.VideoSource("../plain.mkv").set_output()')).stderr).toMatch(/own folder/);
});

test('a script needs no video, and prints once', async () => {
  const { stderr } = await render('print(__name__)\ncore.std.BlankClip(width=32, height=32, length=3).set_output()');
  expect(stderr).toMatch(/^__vapoursynth__\n(?!.*__vapoursynth__).*3 frames/s);
});

test("the guide's example runs, with a stand-in for QTGMC", async () => {
  const [{ code }] = examplesOf('vapoursynth.md').filter(({ language }) => language === 'python');
  const { stderr } = await render(code, '--end', '1', ...LOSSLESS);
  expect(stderr).toMatch(
    /line \d: QTGMC is replaced by .* the pixels differ\. These arguments had no effect: Sharpness/,
  );
  expect(stderr).toContain('2 frames');
});

test.each([
  ['\nclip.std.Crop(', /^Script line 3: SyntaxError: '\(' was never closed$/],
  ['def f():\n  return clip.std.Trim(99)\nf()', /^Script line 3: Trim: first must be from 0 to 9, got 99\.$/],
  ['clip.mv.Degrain2()', /^Script line 2: .*no plugin mv, so mv\.Degrain2 cannot run\. Our nearest step is "/],
  ['import kagefunc\nkagefunc.nothing(clip)', /^Script line 3: There is no kagefunc\.nothing: kagefunc\.py is not/],
  ['clip.std.FrameEval(lambda n:\n  1 / 0).set_output()', /^Script line 3, frame 0: ZeroDivisionError/],
  ['core.std.Splice([clip, clip.std.AddBorders(1)], True).set_output()', /Output 0 cannot .* size varies/],
  ['pass', /no output\. End it with a line such as clip\.set_output\(\)/],
  ['def f(): f()\nf()', /^Script line 2: RecursionError/],
  ['kept = []\nwhile True: kept.append(bytearray(1 << 27))', /^Script line 3: .*more than its 512 MB/],
  ['import os\nos._exit(0)', /Python has ended/],
  ['import os\nos.write(3, b"ready")', /sandbox's own file/],
  ['from vapoursynth._bridge import ask\nask("read", path="../secret.txt", offset=0)', /own folder/],
  // Python's own guard can be taken away, and what is behind it is no use.
  [
    'import sys\ndel sys.modules["ctypes"], sys.modules["_ctypes"]\nimport ctypes\nctypes.string_at(8)',
    /stopped for calling ffi_/,
  ],
])('%j fails in plain words', async (code, message) => {
  expect(await failureOf(python(code))).toMatch(message);
});

test.each([
  ['while True: pass', /^Script line 2: It was stopped after/],
  ['def spin():\n  while True: pass\nwhile True:\n  try: spin()\n  except BaseException: pass', /stopped after/],
  ['sum(range(1 << 60))', /stopped after/],
  ['while True: print(1)', /stopped after/],
])('%j is stopped', async (code, message) => {
  expect(await failureOf({ ...python(''), script: `\n${code}` }, { seconds: 0.3 })).toMatch(message);
});

test('each run starts afresh, with the same chance, and a frame does not depend on the others', async () => {
  const code = `import random, sys
assert not hasattr(sys, "mark"); sys.mark = 1
print(random.random())
clip.std.FrameEval(lambda n: clip.std.BlankClip(color=random.randrange(256))).set_output()`;
  const [first, second] = [await graphOf(python(code)), await graphOf(python(code))];
  expect(second.script!.log).toEqual(first.script!.log);
  const backwards = await outputOf(python(`${code}\nvs.get_output().clip[::-1].set_output()`));
  expect((await valuesOf(backwards)).reverse()).toEqual(await valuesOf(first.output));
});

test('js, os, socket, ctypes and subprocess give no way out', async () => {
  let connections = 0;
  const server = createServer((socket) => socket.destroy(void connections++));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const secret = folder.path('secret.txt');
  writeFileSync(secret, 'secret');
  write({ '.hidden': 'secret' });
  symlinkSync(secret, folder.path('in/link.txt'));
  symlinkSync(folder.root, folder.path('in/above'));
  const before = readdirSync(folder.path('in'));
  const args = ['-a', `secret=${secret}`, '-a', `port=${(server.address() as { port: number }).port}`];
  const { stderr } = await render('import guards\nguards.check(secret, int(port))', ...args);
  server.close();
  expect(stderr).toContain('21 ways are shut');
  expect([connections, readdirSync(folder.path('in'))]).toEqual([0, before]);
});

test('a link neither carries nor runs Python', () => {
  const recipe = { version: 2, ...python('clip.set_output()') } as const;
  expect(() => recipeToFragment(recipe)).toThrow('cannot hold a VapourSynth script');
  const packed = Buffer.from(deflateSync(strToU8(JSON.stringify(recipe)))).toString('base64url');
  expect(() => recipeFromFragment(`#recipe=${packed}`)).toThrow('never runs');
});
