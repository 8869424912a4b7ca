import { open } from 'node:fs/promises';
import { afterAll, expect, it } from 'vitest';
import type { Packet, Track } from '../../src/matroska/model.ts';
import { openMatroska } from '../../src/matroska/reader.ts';
import { writeMatroska } from '../../src/matroska/writer.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { ffprobe, scratchFolder } from '../support/tools.ts';
import { collect, contentsOf } from './support.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);

const FRAMES = 270;
const FRAME_BYTES = 2 ** 24;
const PAGE = 2 ** 16;
const TRACK: Track = {
  number: 1,
  type: 'video',
  codecId: 'V_MJPEG',
  defaultDuration: 1e9,
  video: { pixelWidth: 16, pixelHeight: 16 },
};

function* frames(): Generator<Packet> {
  const data = new Uint8Array(FRAME_BYTES);
  for (let n = 0; n < FRAMES; n++) yield { track: 1, time: n * 1e9, key: true, data: data.fill(n, FRAME_BYTES - 1) };
}

it('writes and reads a file of over 4 GiB', async () => {
  const path = scratch.path('large.mkv');
  const handle = await open(path, 'w');
  // Leaving out the pages of zeros makes a sparse file, which costs no disk.
  const zeros = Buffer.alloc(PAGE);
  async function write(offset: number, bytes: Uint8Array) {
    for (let at = 0; at < bytes.length; at += PAGE) {
      const page = bytes.subarray(at, at + PAGE);
      if (!zeros.equals(page)) await handle.write(page, 0, page.length, offset + at);
    }
  }
  const inspect = await writeMatroska(
    { name: 'large.mkv', write, commit: handle.close, discard: handle.close },
    contentsOf({ tracks: [TRACK] }),
    frames(),
  );
  await handle.close();
  expect(await inspect(await openPath(path), {})).toBeUndefined();

  const last = FRAMES - 1;
  const file = await openMatroska(await openPath(path));
  const [packet] = await collect(file.packets({ from: { time: last * 1e9 } }));
  expect(packet.cluster).toBeGreaterThan(2 ** 32);
  expect([packet.time, packet.data.length, packet.data.at(-1)]).toEqual([last * 1e9, FRAME_BYTES, last % 256]);

  const { packets, streams } = ffprobe(path, '-read_intervals', `${last}%`, '-show_packets', '-show_streams');
  expect(packets).toMatchObject([{ pts: last * 1000, size: String(FRAME_BYTES) }]);
  expect(streams[0].tags.NUMBER_OF_BYTES).toBe(String(FRAMES * FRAME_BYTES));
});
