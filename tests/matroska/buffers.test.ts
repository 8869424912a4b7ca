import { createHash } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import type { Packet, Track } from '../../src/matroska/model.ts';
import { openMatroska } from '../../src/matroska/reader.ts';
import { writeMatroska } from '../../src/matroska/writer.ts';
import { type InputFile, writeOrDiscard } from '../../src/platform/files.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { openWebFile } from '../../src/platform/web-file.ts';
import { mux } from '../mux/support.ts';
import { scratchFolder } from '../support/tools.ts';
import { collect, contentsOf } from './support.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);

const TRACKS: Track[] = [
  { number: 1, type: 'video', codecId: 'V_TEST', video: { pixelWidth: 2, pixelHeight: 2 } },
  { number: 2, type: 'audio', codecId: 'A_AC3', audio: { sampleRate: 48_000, channels: 2 } },
  // A track with nothing in it makes the muxer hold the others back for as long as it will.
  { number: 3, type: 'subtitles', codecId: 'S_TEXT/UTF8' },
];

/** About 45 MB, in frames that all differ. One is longer than a buffer. */
function* packets(): Generator<Packet> {
  for (let n = 0; n < 200; n++) {
    const frame = (track: number, length: number) => ({
      track,
      time: n * 64e6,
      key: true,
      data: new Uint8Array(length).fill(n),
    });
    yield frame(1, n === 120 ? 5e6 : 2e5 + n);
    for (const index of [0, 1]) yield { ...frame(2, 500 + index), lace: { index, count: 2 } };
  }
}

const digests = (all: readonly Packet[]) =>
  TRACKS.map(({ number }) =>
    all
      .filter(({ track }) => track === number)
      .reduce((hash, { data }) => hash.update(data), createHash('sha1'))
      .digest('hex'),
  );

it('reads into the same few buffers, but never into one that a packet still needs', async () => {
  const path = scratch.path('in.mkv');
  const output = await createOutput(path, { force: false, inputs: [] });
  await writeOrDiscard(output, () => writeMatroska(output, contentsOf({ tracks: TRACKS }), packets()));
  const expected = digests([...packets()]);
  const file = await openPath(path);
  const kept = await collect((await openMatroska(file)).packets());
  const sound = await collect((await openMatroska(file)).packets({ tracks: [2] }));
  expect(Math.max(...sound.map(({ data }) => data.buffer.byteLength))).toBeLessThan(2000);

  for (const source of [file, openWebFile(new File([await openAsBlob(path)], 'in.mkv'))]) {
    let reused = 0;
    const read: InputFile['read'] = (at, length, spare) => {
      if (spare && at > source.size / 2) reused++;
      return source.read(at, length, spare);
    };
    await mux(['-o', 'out.mkv', '--sync', '1:500', 'in.mkv'], scratch.root, {
      open: async () => ({ ...source, read }),
    });
    expect(reused).toBeGreaterThan(1);
    const copy = await openMatroska(await openPath(scratch.path('out.mkv')));
    expect(digests(await collect(copy.packets()))).toEqual(expected);
  }
  expect(digests(kept)).toEqual(expected);
  expect(digests(sound)[1]).toBe(expected[1]);
});
