import { expect, it } from 'vitest';
import { concat } from '../../src/matroska/bytes.ts';
import { matroskaStream, readMatroskaStream } from '../../src/matroska/stream.ts';
import { ffmpeg } from '../support/tools.ts';
import { collect, streamOf } from './support.ts';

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
