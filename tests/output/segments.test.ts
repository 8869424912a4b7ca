import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync, rmSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { host } from '#host';
import { segmentCount } from '../../src/output/segments/layout.ts';
import { DiskFullError } from '../../src/platform/errors.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { complaintsAbout } from '../support/complaints.ts';
import { makeNumbered, readBeeps, readFrameTimes, readNumbers } from '../support/numbered.ts';
import { render } from '../support/render.ts';
import { ffmpeg, ffprobe, REWEAVE, reweave, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const [tape, out] = ['tape.ts', 'out.mkv'].map((name) => folder.path(name));
const FRAMES = 400;
const ALL = Array.from({ length: FRAMES }, (_, n) => n);
const RECIPE = { steps: [{ filter: 'bwdif.Bwdif' }], video: { preset: 'superfast' } };

const framesOf = (path: string) => ffmpeg(['-i', path, '-map', '0:v', '-f', 'framemd5', '-']).toString();
const hidden = () => readdirSync(folder.root, { recursive: true, encoding: 'utf8' }).filter((name) => name[0] === '.');
const stored = () => hidden().filter((name) => name.endsWith('.mkv'));
const newOutput = (path = out) => createOutput(path, { force: true, inputs: [] });

/** Runs an export that is stopped after two of its four segments. */
async function stopHalfWay(source = tape, settings: object = RECIPE, extras: string[] = []) {
  const stop = new AbortController();
  const output = await newOutput();
  const work = async (key: string) => {
    const real = await output.work(key);
    const create = (name: string) => (name.startsWith('2_') && stop.abort(), real.create(name));
    return { ...real, create };
  };
  await expect(
    render(source, out, settings, { extras, output: { ...output, work }, signal: stop.signal }),
  ).rejects.toThrow();
  expect(stored()).toHaveLength(2);
}

async function resumedFrames(settings: object = RECIPE, source = tape, extras: string[] = []) {
  let resumed;
  const warnings = await render(source, out, settings, {
    extras,
    onProgress: (report) => (resumed = report.resumedFrames),
  });
  return { resumed, warnings };
}

let unbroken: string;
beforeAll(async () => {
  makeNumbered(tape, { frames: FRAMES / 2, fields: 'tff' });
  await render(tape, folder.path('whole.mkv'), RECIPE);
  unbroken = framesOf(folder.path('whole.mkv'));
});
afterEach(() => {
  vi.restoreAllMocks();
  for (const name of [out, ...hidden().map((path) => folder.path(path))])
    rmSync(name, { recursive: true, force: true });
});
afterAll(folder.remove);

test('an export that is cancelled just before its segments start comes to an end', async () => {
  const [stop, output] = [new AbortController(), await newOutput(folder.path('cancelled.mkv'))];
  const work = (key: string) => output.work(key).finally(() => stop.abort());
  await expect(render(tape, out, RECIPE, { output: { ...output, work }, signal: stop.signal })).rejects.toThrow();
  for (const name of hidden()) rmSync(folder.path(name), { recursive: true, force: true });
});

test('segments are neither short nor long', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1e6 }), (frames) => {
      const length = frames / segmentCount(frames);
      return length <= 1000 && (length >= 100 || length === frames);
    }),
    { seed: 11 },
  );
});

test.each([
  ['x264', 'mp4', { preset: 'veryfast' }],
  ['x265', 'mkv', { preset: 'ultrafast' }],
  ['vp9', 'mkv', { preset: 'ultrafast' }],
  ['ffv1', 'mkv', {}],
])('%s segments join into one valid %s, in sync', async (codec, container, options) => {
  const path = folder.path(`joined.${container}`);
  await render(tape, path, { video: { codec, ...options } }, { threads: 2 });
  expect(complaintsAbout(path)).toBe('');
  expect(readNumbers(path)).toEqual(ALL.filter((n) => n % 2 === 0));
  expect(readFrameTimes(path)).toEqual(ALL.slice(0, FRAMES / 2).map((n) => expect.closeTo(n / 25, 3)));
  expect(readBeeps(path, true).at(-1)).toBeCloseTo(195 / 25, 1.4);
  expect(hidden()).toEqual([]);
});

test('cuts move to a chapter or a new shot, also at double rate', async () => {
  const shots = 'testsrc2=s=96x64:d=2.2[a];smptebars=s=96x64:d=5.8[b];[a][b]concat';
  ffmpeg(['-filter_complex', shots, '-c:v', 'ffv1', folder.path('shots.mkv')]);
  const steps = [{ filter: 'bwdif.Bwdif', args: { field: 3 } }];
  // This preset places no keyframes of its own.
  await render(folder.path('shots.mkv'), out, { steps, chapters: [{ frame: 96 }], video: { preset: 'ultrafast' } });
  const { packets } = ffprobe(out, '-show_entries', 'packet=flags');
  expect(ALL.filter((n) => packets[n].flags[0] === 'K')).toEqual([0, 110, 192, 300]);
});

describe('an export that was cut short', () => {
  test('resumes after a kill, to the frames of an unbroken one on any number of threads', async () => {
    writeFileSync(folder.path('fix.json'), JSON.stringify({ version: 1, ...RECIPE }));
    const args = ['render', tape, '-r', folder.path('fix.json'), '-o', out];
    const child = spawn(process.execPath, [REWEAVE, ...args, '--threads', '1']);
    while (stored().length === 0) await setTimeout(2);
    child.kill('SIGSTOP');
    expect(reweave(args).stderr).toBe(`${out} is being written by another run of Reweave.\n`);
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(readdirSync(folder.root)).not.toContain('out.mkv');

    expect(reweave([...args, '--threads', '2']).stderr).toMatch(/^Resumed: \d{2,3} frames were kept/m);
    expect(framesOf(out)).toBe(unbroken);
    expect(readNumbers(out)).toEqual(ALL);
    expect(hidden()).toEqual([]);
  });

  test('resumes under the same settings, however they are written', async () => {
    await stopHalfWay();
    const steps = [{ args: { field: -2 }, filter: 'bwdif.Bwdif', enabled: true }];
    const video = { crf: 18, preset: 'superfast', codec: 'x264', bits: 8 };
    expect((await resumedFrames({ video, steps, version: 2, trims: [[0, null]] })).resumed).toBeGreaterThan(0);
  });

  test('resumes with subtitles burnt in, unless they have changed', async () => {
    const [srt, recipe] = [
      folder.path('lines.srt'),
      { ...RECIPE, tracks: [{ from: { file: 'lines.srt' }, burn: true }] },
    ];
    writeFileSync(srt, '1\n00:00:01,000 --> 00:00:03,000\nOne\n\n2\n00:00:01,500 --> 00:00:07,000\nMakes way\n');
    await render(tape, out, recipe, { extras: [srt], threads: 2 });
    const whole = framesOf(out);
    expect(whole).not.toBe(unbroken);
    await stopHalfWay(tape, recipe, [srt]);
    expect((await resumedFrames(recipe, tape, [srt])).resumed).toBeGreaterThan(0);
    expect(framesOf(out)).toBe(whole);
    await stopHalfWay(tape, recipe, [srt]);
    writeFileSync(srt, readFileSync(srt, 'utf8').replace('One', 'Two'));
    expect((await resumedFrames(recipe, tape, [srt])).resumed).toBe(0);
  });

  test('resumes every file of a split', async () => {
    const recipe = {
      version: 2,
      ...RECIPE,
      trims: [
        [0, 99],
        [100, 199],
      ],
      split: 'ranges',
    };
    writeFileSync(folder.path('split.json'), JSON.stringify(recipe));
    const args = ['render', tape, '-r', folder.path('split.json'), '-o', folder.path('part{n}.mkv'), '--threads', '1'];
    const child = spawn(process.execPath, [REWEAVE, ...args]);
    while (stored().length < 3) await setTimeout(2);
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(Number(/^Resumed: (\d+) frames/m.exec(reweave(args).stderr)?.[1])).toBeGreaterThan(FRAMES / 2);
    expect([1, 2].flatMap((n) => readNumbers(folder.path(`part${n}.mkv`)))).toEqual(ALL);
    expect(hidden()).toEqual([]);
  });

  test('encodes a damaged segment again, and takes a new title', async () => {
    await stopHalfWay();
    const first = folder.path(stored().sort()[0]);
    const bytes = readFileSync(first);
    bytes[bytes.length - 400] ^= 1;
    writeFileSync(first, bytes);
    expect((await resumedFrames({ ...RECIPE, title: 'New' })).resumed).toBeCloseTo(100, -1.5);
    expect(framesOf(out)).toBe(unbroken);
  });

  test.each(['recipe', 'source'])('starts again if the %s has changed', async (what) => {
    const copy = folder.path('copy.ts');
    copyFileSync(tape, copy);
    await stopHalfWay(copy);
    if (what === 'source') utimesSync(copy, 0, 1e9);
    const recipe = what === 'recipe' ? { ...RECIPE, video: { preset: 'ultrafast' } } : RECIPE;
    expect(await resumedFrames(recipe, copy)).toEqual({ resumed: 0, warnings: [expect.stringMatching(/not resumed/)] });
    expect(hidden()).toEqual([]);
  });
});

describe('a fault', () => {
  test.each(['kernel', 'ffmpeg'])('in a %s worker costs only a segment', async (kind) => {
    const real = host.spawn;
    let isArmed = false;
    let crashes = 0;
    vi.spyOn(host, 'spawn').mockImplementation((name) => {
      const worker = real(name);
      const run = (...args: unknown[]) => {
        if (isArmed && name === kind && crashes++ === 0) worker.terminate();
        return worker.api.run(...args);
      };
      return { ...worker, api: { load: worker.api.load, run } };
    });
    await render(tape, out, RECIPE, { threads: 3, onProgress: () => (isArmed = true) });
    expect(crashes).toBeGreaterThan(0);
    expect(framesOf(out)).toBe(unbroken);
  });

  test('in the source ends the export with its name, and spares the earlier output', async () => {
    const copy = folder.path('copy.ts');
    for (const [harm, message] of [
      [() => rmSync(copy, { force: true }), /Cannot read .*copy\.ts: no such file/],
      [() => truncateSync(copy, 1000), /copy\.ts changed while it was being read/],
    ] as const) {
      copyFileSync(tape, copy);
      writeFileSync(out, 'earlier');
      await expect(render(copy, out, RECIPE, { onProgress: harm })).rejects.toThrow(message);
      expect(readFileSync(out, 'utf8')).toBe('earlier');
    }
  });

  test('of a full disk is mended by dropping the segments that are in the output', async () => {
    const output = await newOutput();
    const work = async (key: string) => {
      const real = await output.work(key);
      let failures = 0;
      const create = async (name: string) => {
        if (name.startsWith('2_') && failures++ === 0) throw new DiskFullError('Cannot write: the disk is full.');
        return real.create(name);
      };
      return { ...real, create };
    };
    expect(await render(tape, out, RECIPE, { output: { ...output, work } })).toEqual([
      expect.stringMatching(/^Space was short/),
    ]);
    expect(framesOf(out)).toBe(unbroken);
  });

  test('of too little space is found before anything is written', async () => {
    const path = folder.path('raw.y4m');
    const output = { ...(await newOutput(path)), freeBytes: async () => 3e6, write: vi.fn() };
    await expect(render(tape, path, {}, { output })).rejects.toThrow(
      'raw.y4m needs about 6.53 MB, and only 3 MB is free',
    );
    expect(output.write).not.toHaveBeenCalled();
    expect(hidden()).toEqual([]);
  });

  test.each([
    ['mkv', /its video track 1 has \d+ frames instead of 200/],
    ['mp4', /it cannot be read|frames instead of 200/],
  ])('in what the disk stored of an %s is found before it gets its name', async (container, cause) => {
    const path = folder.path(`lossy.${container}`);
    writeFileSync(path, 'earlier');
    const output = await newOutput(path);
    const write = (at: number, bytes: Uint8Array) =>
      output.write(at, bytes.slice().fill(0, container === 'mkv' ? bytes.length / 2 : 0, 0.6 * bytes.length));
    const outcome = render(tape, path, {}, { output: { ...output, write } });
    await expect(outcome).rejects.toThrow(`lossy.${container} failed its check after writing`);
    await expect(outcome).rejects.toThrow(cause);
    expect(readFileSync(path, 'utf8')).toBe('earlier');
  });
});
