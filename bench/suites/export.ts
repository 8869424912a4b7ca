// Whole exports of a DVD's video through Bwdif at double rate, from opening the file to having checked the result.
import { spawnSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import type { Recipe } from '../../src/project/schema.ts';
import type * as browserExport from '../browser/export.ts';
import type * as browserFilters from '../browser/filters.ts';
import type { Bench, Suite } from '../harness/bench.ts';
import { ffmpeg, SD } from '../harness/footage.ts';
import { recording } from '../harness/recording.ts';
import type { Result } from '../harness/results.ts';

const FIELD_RATE = 60_000 / 1001;
const [SHORT_SECONDS, LONG_SECONDS] = [15, 45];
const BWDIF = 'bwdif=send_field:tff';
const X264 = ['-c:v', 'libx264', '-crf', '18', '-preset', 'medium'];
const FFV1 = ['-c:v', 'ffv1', '-level', '3', '-g', '1', '-slicecrc', '1', '-c:a', 'flac'];

function ticks(): { busy: number; all: number } {
  const times = cpus().map((cpu) => cpu.times);
  const busy = times.reduce((sum, { user, nice, sys, irq }) => sum + user + nice + sys + irq, 0);
  return { busy, all: times.reduce((sum, { idle }) => sum + idle, busy) };
}

async function ours(bench: Bench, path: string, settings: Omit<Recipe, 'version'>) {
  const recipe = { version: 1 as const, steps: [{ filter: 'bwdif.Bwdif', args: { field: 3 } }], ...settings };
  const before = ticks();
  const result = await bench.browser.tasks<typeof browserExport>('export').exportFile(path, recipe);
  const after = ticks();
  return { ...result, busy: (100 * (after.busy - before.busy)) / (after.all - before.all) };
}

function nativeSeconds(path: string, coding: readonly string[], output: string): number {
  const start = performance.now();
  ffmpeg(['-i', path, '-vf', BWDIF, '-c:a', 'copy', ...coding, output]);
  return (performance.now() - start) / 1000;
}

/** Against the frames that went into the encoder. */
function psnrOf(encoded: string, source: string): number {
  const graph = `[0:v]settb=1,setpts=N[a];[1:v]${BWDIF},settb=1,setpts=N[b];[a][b]psnr`;
  const { stderr } = spawnSync('ffmpeg', ['-i', encoded, '-i', source, '-lavfi', graph, '-an', '-f', 'null', '-']);
  return Number(/PSNR .* average:([\d.]+)/.exec(stderr.toString())?.[1]);
}

async function againstWasm(bench: Bench): Promise<Result[]> {
  const dvd = recording(bench, SD, SHORT_SECONDS);
  const { ffmpegSeconds } = bench.browser.tasks<typeof browserFilters>('filters');
  const stock = (...limit: string[]) =>
    ffmpegSeconds(dvd, ['-i', '/in', ...limit, '-vf', BWDIF, ...X264, '-c:a', 'copy', 'out.mkv']);
  // Both sides then find the codecs loaded and optimised.
  await stock('-t', '3');
  await ours(bench, dvd, { trims: [[0, 89]] });
  const { seconds, busy } = await ours(bench, dvd, {});
  const frames = SHORT_SECONDS * FIELD_RATE;
  return [
    {
      name: 'DVD to x264, against stock ffmpeg.wasm',
      unit: 'fps',
      ours: frames / seconds,
      peer: frames / (await stock()),
      atLeast: 1.7,
    },
    { name: 'Use of the cores in that export', unit: '%', ours: busy, peer: 100, atLeast: 0.9 },
  ];
}

async function againstNative(bench: Bench): Promise<Result[]> {
  const dvd = recording(bench, SD, SHORT_SECONDS, LONG_SECONDS / SHORT_SECONDS);
  const [fast, native] = ['fast.mkv', 'native.mkv'].map(bench.path);
  const speeds = (own: number, peer: number) => {
    const frames = LONG_SECONDS * FIELD_RATE;
    return { unit: 'fps', ours: frames / own, peer: frames / peer };
  };
  const archive = await ours(bench, dvd, { video: { codec: 'ffv1' }, audio: { codec: 'flac' } });
  const archiveSpeeds = speeds(archive.seconds, nativeSeconds(dvd, FFV1, native));
  const { seconds, bytes } = await ours(bench, dvd, { video: { codec: 'webcodecs-h264' } });
  writeFileSync(fast, await bench.browser.tasks<typeof browserExport>('export').lastExport(dvd), 'base64');
  return [
    {
      name: 'The Fast export, against native x264 `medium`',
      ...speeds(seconds, nativeSeconds(dvd, X264, native)),
      atLeast: 1,
    },
    { name: 'Its size', unit: 'MB', ours: bytes / 1e6, peer: statSync(native).size / 1e6 },
    { name: 'Its PSNR', unit: 'dB', ours: psnrOf(fast, dvd), peer: psnrOf(native, dvd) },
    { name: 'An FFV1 archive, against native', ...archiveSpeeds, atLeast: 0.7 },
  ];
}

const suite: Suite = async (bench) => [...(await againstWasm(bench)), ...(await againstNative(bench))];

export default suite;
