import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { host } from '#host';
import { STACK_RESTORE } from '../../src/media/ffmpeg/instance.ts';
import { Ring } from '../../src/media/ffmpeg/ring.ts';
import { OUTPUT, runFfmpeg, runFfprobe, streamOutput } from '../../src/media/ffmpeg/run.ts';
import { noise, shapeOf } from '../support/clips.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

async function collect(chunks: AsyncIterable<Uint8Array>) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

const RAW = ['-f', 'rawvideo', '-pix_fmt', 'gray', '-s', '500x500'];
const COPY = [...RAW, '-i', '/in', '-f', 'rawvideo', OUTPUT];

test.each([
  ['@ffmpeg/core', STACK_RESTORE.single],
  ['@ffmpeg/core-mt', STACK_RESTORE.threaded],
])('%s still exports stackRestore under the name that we call', (name, minified) => {
  const script = readFileSync(createRequire(import.meta.url).resolve(name), 'utf8');
  expect(script).toContain(`stackRestore=Module["asm"]["${minified}"]`);
});

test('a ring gives back what was put in, however the calls are sized', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.uint8Array({ maxLength: 40, size: 'max' }), fc.nat(40))), (rounds) => {
      const ring = Ring.create(32);
      const waiting: number[] = [];
      for (const [bytes, wanted] of rounds) {
        waiting.push(...bytes.subarray(0, ring.put(bytes)));
        const target = new Uint8Array(wanted);
        expect([...target.subarray(0, ring.take(target))]).toEqual(waiting.splice(0, wanted));
      }
    }),
  );
});

test('more data than the pipes hold streams through', async () => {
  const raw = noise(shapeOf('GRAY8', 500, 500), 30);
  async function* chunks() {
    yield raw;
  }
  const result = await collect(streamOutput(runFfmpeg, { args: COPY, files: { '/in': chunks() } }));
  expect(Buffer.compare(result, raw)).toBe(0);
});

test('a range beyond 4 GiB is read correctly', async () => {
  const raw = noise(shapeOf('GRAY8', 500, 500), 2);
  const start = 5 * 2 ** 30;
  const descriptor = openSync(folder.path('sparse'), 'w');
  writeSync(descriptor, raw, 0, raw.length, start);
  closeSync(descriptor);
  const file = await host.open({ path: folder.path('sparse') });
  const args = ['-skip_initial_bytes', String(start - 100), ...COPY];
  const result = await collect(
    streamOutput(runFfmpeg, { args, files: { '/in': { file, start: 100, end: file.size } } }),
  );
  expect(Buffer.compare(result, raw)).toBe(0);
});

test.each([
  ['libopus', false, ['-f', 'lavfi', '-i', 'sine=d=0.2:r=48000', '-ac', '2']],
  ['libvpx-vp9', false, ['-f', 'lavfi', '-i', 'testsrc2=d=0.1:s=64x64']],
  ['libx265', true, ['-f', 'lavfi', '-i', 'testsrc2=d=0.1:s=64x64', '-x265-params', 'pools=2:frame-threads=1']],
])('%s, which crashes the stock core, encodes', async (codec, threaded, input) => {
  const args = [...input, '-c', codec, '-f', 'matroska', OUTPUT];
  expect((await collect(streamOutput(runFfmpeg, { args, threaded }))).length).toBeGreaterThan(900);
});

test('failures carry their cause, and the next run works', async () => {
  writeFileSync(folder.path('note'), 'not a video');
  const files = { '/in': await host.open({ path: folder.path('note') }) };
  await expect(runFfprobe({ args: ['/in'], files })).rejects.toThrow(/Invalid data/);
  await expect(collect(streamOutput(runFfmpeg, { args: ['-i', '/in', OUTPUT], files }))).rejects.toThrow(
    /Invalid data/,
  );
  expect((await runFfprobe({ args: ['-version'] })).stdout).toMatch(/version 5\.1/);
});

test('nothing of one run is left for the next, even if it was cancelled', async () => {
  const source = ['-f', 'lavfi', '-i', 'testsrc2=s=64x64'];
  const coded = () => collect(streamOutput(runFfmpeg, { args: [...source, '-t', '0.2', '-f', 'mpeg2video', OUTPUT] }));
  const first = await coded();
  await runFfmpeg({ args: [...source, '-t', '0.2', '-vsync', 'drop', '-f', 'rawvideo', '/left'] });
  await expect(runFfmpeg({ args: ['-i', '/left'] })).rejects.toThrow('No such file');
  const endless = streamOutput(runFfmpeg, { args: ['-copyts', ...source, '-ss', '1', '-f', 'rawvideo', OUTPUT] });
  await endless.next();
  await endless.return(undefined);
  expect(await coded()).toEqual(first);
});

test("a feed's error is the run's error", async () => {
  async function* failing() {
    yield new Uint8Array(250_000);
    throw new Error('no more frames');
  }
  const output = streamOutput(runFfmpeg, { args: COPY, files: { '/in': failing() } });
  await expect(collect(output)).rejects.toThrow('no more frames');
});

test('cancelling stops a run, even one that never reads or writes', async () => {
  for (const output of [
    ['-f', 'rawvideo', OUTPUT],
    ['-f', 'null', '-'],
  ]) {
    const args = ['-f', 'lavfi', '-i', 'testsrc2', ...output];
    await expect(collect(streamOutput(runFfmpeg, { args, signal: AbortSignal.timeout(300) }))).rejects.toThrow(/abort/);
  }
});
