import { afterAll, describe, expect, it } from 'vitest';
import { openMatroska } from '../../src/matroska/reader.ts';
import { matroskaStream, readMatroskaStream } from '../../src/matroska/stream.ts';
import { writeMatroska } from '../../src/matroska/writer.ts';
import { concat } from '../../src/matroska/bytes.ts';
import { writeOrDiscard } from '../../src/platform/files.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, run, scratchFolder } from '../support/tools.ts';
import { collect, probePackets, samplesIn, streamOf } from './support.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);

describe.skipIf(!hasShared)('reading and writing the samples', () => {
  it.each(samplesIn('matroska'))('%s keeps its packets', async (name) => {
    const path = shared('samples/matroska', name);
    const source = await openMatroska(await openPath(path));
    const copy = scratch.path('copy.mkv');
    const output = await createOutput(copy, { force: true, inputs: [] });
    await writeOrDiscard(output, () => writeMatroska(output, source, source.packets()));
    expect(probePackets(copy)).toEqual(probePackets(path));
    expect(run('mkvmerge', ['-o', scratch.path('again.mkv'), copy]).stdout).not.toMatch(/Warning|Error/);
  });
});

it('reads what FFmpeg pipes, and pipes it back', async () => {
  const piped = ffmpeg(
    '-f lavfi -i testsrc=d=1:s=64x48 -f lavfi -i sine=d=1 -c:v libx264 -c:a flac -f matroska -'.split(' '),
  );
  const chunks = Array.from({ length: Math.ceil(piped.length / 100) }, (_, i) =>
    piped.subarray(i * 100, i * 100 + 100),
  );
  const { tracks, packets } = await readMatroskaStream(streamOf(chunks));
  const again = concat(await collect(matroskaStream(tracks, packets)));
  const decoded = (bytes: Uint8Array) => ffmpeg(['-i', '-', '-f', 'framemd5', '-'], bytes).toString();
  expect(decoded(again)).toBe(decoded(piped));
});
