import { readdirSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import type * as browserSources from '../../bench/browser/sources.ts';
import { type Bench, startBench } from '../../bench/harness/bench.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, run } from '../support/tools.ts';

let bench: Bench;
test.beforeAll(async () => {
  bench = await startBench();
});
test.afterAll(() => bench[Symbol.asyncDispose]());

/** Decodes up to `limit` frames in Chromium, in order and by seeking, and compares them with native FFmpeg's. */
async function expectNativeFrames(path: string, limit: number) {
  const input = ['-v', 'fatal', '-noautorotate', '-i', path, '-map', '0:v:0', '-frames:v', String(limit)];
  const { stdout } = run('ffmpeg', [...input, '-vsync', 'passthrough', '-f', 'framehash', '-hash', 'sha256', '-']);
  const native = stdout.match(/\b[0-9a-f]{64}$/gm)!;
  const seeks = [native.length - 1, native.length >> 1];
  const hashes = await bench.browser.tasks<typeof browserSources>('sources').frameHashes(path, native.length, seeks);
  expect(hashes.inOrder).toEqual(native);
  expect(hashes.seeks).toEqual(seeks.map((n) => native[n]));
  return hashes;
}

function make(name: string, options: string) {
  const input = ['-f', 'lavfi', '-i', 'testsrc2=s=176x144:d=1.2,noise=alls=8:allf=t'];
  ffmpeg([...input, '-g', '10', ...options.split(' '), bench.path(name)]);
  return bench.path(name);
}

for (const [name, options] of [
  ['open-gop.ts', '-c:v libx264 -x264-params open-gop=1:interlaced=1:b-adapt=0'],
  ['open-gop.mp4', '-c:v libx264 -x264-params open-gop=1:b-adapt=0 -pix_fmt yuv422p10le'],
  ['vp8.webm', '-c:v libvpx'],
  ['vp9.webm', '-c:v libvpx-vp9 -cpu-used 8 -pix_fmt yuv444p'],
  ['av1.mkv', '-c:v libaom-av1 -cpu-used 8 -usage realtime -pix_fmt yuv420p10le'],
]) {
  test(`the browser's decoder gives FFmpeg's frames for ${name}`, async () => {
    expect((await expectNativeFrames(make(name, options), 30)).fromBrowser).toBeGreaterThanOrEqual(30);
  });
}

test('a codec that the browser lacks falls back to ffmpeg.wasm, and the index is made only once', async () => {
  const path = make('hevc.mkv', '-c:v libx265 -x265-params log-level=none');
  expect(await expectNativeFrames(path, 30)).toMatchObject({ fromBrowser: 0, indexed: true });
  expect(await expectNativeFrames(path, 30)).toMatchObject({ indexed: false });
});

test('the samples that the browser decodes show the right frames', async () => {
  test.skip(!hasShared, 'The shared samples are absent.');
  test.slow();
  // Native FFmpeg drops this one's damaged frames, where we repeat the frame before.
  const limitOf = (name: string) => (name === 'bluray_truehd_eac3.m2ts' ? 3 : /1080/.test(name) ? 4 : 8);
  // The others go through ffmpeg.wasm, as they do in Node, whose tests compare every one.
  const names = readdirSync(shared('samples/video')).filter((name) => !/^(mpeg|dv|hevc|prores)|\.y4m$/.test(name));
  for (const name of names) {
    await test.step(name, () => expectNativeFrames(shared('samples/video', name), limitOf(name)));
  }
});
