import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { concat } from '../../src/matroska/bytes.ts';
import { element, header, openHeader, unsigned } from '../../src/matroska/ebml/element.ts';
import { fileHeader } from '../../src/matroska/elements/segment.ts';
import { ID } from '../../src/matroska/ids.ts';
import { interleave } from '../../src/matroska/interleave.ts';
import { LIMITS } from '../../src/matroska/limits.ts';
import type { Chapter, Contents, Packet, Track } from '../../src/matroska/model.ts';
import { openMatroska, type ReadOptions } from '../../src/matroska/reader.ts';
import { matroskaStream, readMatroskaStream } from '../../src/matroska/stream.ts';
import { writeMatroska } from '../../src/matroska/writer.ts';
import { isUserError } from '../../src/platform/errors.ts';
import { fileFromBytes } from '../../src/platform/files.ts';
import { collect, contentsOf, memoryOutput, streamOf } from './support.ts';

const MS = 1e6;
const bytes = (...values: number[]) => Uint8Array.from(values);
const unknown = [element(0x7f7f, [bytes(1, 2, 3)])];

const VIDEO: Track = {
  number: 1,
  uid: 2n ** 64n - 1n,
  type: 'video',
  codecId: 'V_UNHEARD_OF',
  language: 'und',
  defaultDuration: 40 * MS,
  maxBlockAdditionId: 4,
  extra: unknown,
  video: {
    pixelWidth: 64,
    pixelHeight: 48,
    interlaced: 1,
    fieldOrder: 6,
    rotation: -90,
    crop: { left: 1, top: 2, right: 3, bottom: 4 },
    colour: { matrix: 9, maxCll: 1000, mastering: { white: [0.3127, 0.329], luminanceMax: 1000 }, extra: unknown },
  },
};
const AUDIO: Track = {
  number: 200,
  uid: 2n,
  type: 'audio',
  codecId: 'A_AC3',
  language: 'pt-BR',
  codecDelay: 5,
  compression: 'zlib',
  audio: { sampleRate: 48_000, channels: 2 },
};
const CHAPTER: Chapter = {
  uid: 3n,
  start: 0,
  end: 5,
  hidden: true,
  names: [{ text: 'Ä', languages: ['de'] }],
  segmentUid: new Uint8Array(16),
  extra: unknown,
};
const CONTENTS = contentsOf({
  info: { uid: new Uint8Array(16).fill(1), date: new Date(0) },
  tracks: [VIDEO, AUDIO],
  editions: [{ uid: 1n, ordered: true, chapters: [{ ...CHAPTER, uid: 4n, children: [CHAPTER] }] }],
  tags: [
    { targets: { typeValue: 50 }, simple: [{ name: 'A', value: bytes(0, 1), children: [{ name: 'B', value: 'c' }] }] },
  ],
  attachments: [{ uid: 1n, name: 'a', mimeType: 'b/c', size: 3, read: async () => bytes(7, 8, 9) }],
});
/** Four seconds, with a keyframe every half second. */
const PACKETS = Array.from({ length: 40 }, (_, i): Packet[] => [
  {
    track: 1,
    time: i * 100 * MS,
    key: i % 5 === 0,
    data: bytes(i, i),
    ...(i % 3 === 0 && { additions: [{ id: 4, data: bytes(i) }] }),
  },
  { track: 200, time: i * 100 * MS, key: true, data: bytes(i), lace: { index: 0, count: 2 } },
  { track: 200, time: (i * 100 + 32) * MS, key: true, data: bytes(i, 0), lace: { index: 1, count: 2 } },
]).flat();

async function written(contents: Contents, packets: Packet[]) {
  const output = memoryOutput();
  const inspect = await writeMatroska(output, contents, packets);
  expect(await inspect(fileFromBytes('test.mkv', output.bytes), {})).toBeUndefined();
  return output.bytes;
}

const open = (data: Uint8Array) => openMatroska(fileFromBytes('test.mkv', data));
const packetsOf = async (data: Uint8Array, options?: ReadOptions) => collect((await open(data)).packets(options));
const segment = (...children: Uint8Array[]) =>
  concat([fileHeader(), openHeader(ID.Segment), element(ID.Info, []), ...children]);

/** A file of one track with this ContentEncoding, and one frame. */
function encoded(encoding: Uint8Array, frame: Uint8Array) {
  const entry = [element(0xd7, [bytes(1)]), element(ID.ContentEncodings, [element(0x6240, [encoding])])];
  const cluster = element(ID.Cluster, [
    element(ID.Timestamp, [bytes(0)]),
    element(ID.SimpleBlock, [bytes(0x81, 0, 0, 0x80), frame]),
  ]);
  return segment(element(ID.Tracks, [element(0xae, entry)]), cluster);
}

describe('writing and reading back', () => {
  it('keeps everything, unknown elements too', async () => {
    const file = await open(await written(CONTENTS, PACKETS));
    expect(file.tracks).toEqual([VIDEO, { ...AUDIO, compression: undefined }]);
    expect(file.editions).toEqual(CONTENTS.editions);
    expect(file.tags[0]).toEqual(CONTENTS.tags[0]);
    expect(await file.attachments[0].read(1, 9)).toEqual(bytes(8, 9));
    expect(await collect(file.packets())).toMatchObject(PACKETS);
    expect(file.info.duration).toBe(3964 * MS);
  });

  it('keeps any times, flags and durations at any scale', async () => {
    const packet = fc.record(
      {
        time: fc.integer({ min: -1000, max: 1e7 }),
        key: fc.boolean(),
        data: fc.uint8Array(),
        duration: fc.nat(1e5),
        discardPadding: fc.constantFrom(-5, 1e6),
        invisible: fc.constant(true),
      },
      { requiredKeys: ['time', 'key', 'data'], noNullPrototype: true },
    );
    const property = fc.asyncProperty(
      fc.constantFrom(1, 20_832, MS, 10 * MS),
      fc.array(packet),
      async (timestampScale, inTicks) => {
        const packets = inTicks.map((each) => ({
          ...each,
          track: 1,
          time: each.time * timestampScale,
          duration: each.duration && each.duration * timestampScale,
        }));
        const data = await written(
          contentsOf({ info: { timestampScale }, tracks: [{ ...VIDEO, defaultDuration: undefined }] }),
          packets,
        );
        expect((await packetsOf(data)).map((each) => ({ ...each, cluster: undefined }))).toEqual(packets);
      },
    );
    await fc.assert(property, { numRuns: 40 });
  });

  it('undoes header stripping', async () => {
    const stripping = element(0x5034, [element(0x4254, [bytes(3)]), element(0x4255, [bytes(1, 2)])]);
    expect((await packetsOf(encoded(stripping, bytes(3))))[0].data).toEqual(bytes(1, 2, 3));
  });

  it('passes an encrypted track through, still declared as such', async () => {
    const source = await open(encoded(element(0x5033, [bytes(1)]), bytes(3)));
    const copy = await open(await written(source, await collect(source.packets())));
    expect(source.tracks[0].extra).toHaveLength(1);
    expect(copy.tracks[0].extra).toEqual(source.tracks[0].extra);
    expect((await collect(copy.packets()))[0].data).toEqual(bytes(3));
  });
});

describe('the check after writing', () => {
  const lastBlock = (data: Uint8Array) => Buffer.from(data).lastIndexOf(bytes(0x81, 0x01, 0x2c, 0, 38, 38));
  const section = (data: Uint8Array, id: number) => Buffer.from(data).lastIndexOf(unsigned(id));

  it.each<[string, (data: Uint8Array) => unknown]>([
    ['its headers are damaged', (data) => (data[Buffer.from(data).indexOf('A_AC3')] ^= 1)],
    ['its headers are damaged', (data) => data.fill(0, section(data, ID.Chapters), section(data, ID.Attachments))],
    ['its video track 1 has 38 frames instead of 40', (data) => data.fill(0, lastBlock(data) - 2, lastBlock(data))],
    ['its video track 1 ends at the wrong time', (data) => (data[lastBlock(data) + 1] = 0x7f)],
    ['it is damaged', (data) => data.fill(0, section(data, ID.Tags))],
    ['its index is damaged', (data) => data.fill(0, section(data, ID.Tags) - 30, section(data, ID.Tags))],
  ])('finds that %s', async (fault, spoil) => {
    const output = memoryOutput();
    const inspect = await writeMatroska(output, CONTENTS, PACKETS);
    const data = output.bytes;
    spoil(data);
    expect(await inspect(fileFromBytes('test.mkv', data), {})).toBe(fault);
  });

  it('steps over large frames where small reads are cheap', async () => {
    const output = memoryOutput();
    const large = PACKETS.map((packet) => (packet.track === 1 ? { ...packet, data: new Uint8Array(2e5) } : packet));
    const inspect = await writeMatroska(output, CONTENTS, large);
    const data = output.bytes;
    let bytesRead = 0;
    const read = (at: number, length: number) => ((bytesRead += length), data.subarray(at, at + length));
    const skim = async () => ({ size: data.length, read, close: () => undefined });
    expect(await inspect({ ...fileFromBytes('test.mkv', data), skim }, {})).toBeUndefined();
    expect(bytesRead / data.length).toBeCloseTo(0.04, 2);
  });
});

describe('starting part of the way in', () => {
  it.each([
    ['cues', () => written(CONTENTS, PACKETS)],
    ['no cues and unknown sizes', async () => concat(await collect(matroskaStream(CONTENTS.tracks, PACKETS)))],
  ])('finds the keyframe before a time, with %s', async (_, make) => {
    const data = await make();
    for (const [asked, found] of [
      [0, 0],
      [1499, 1000],
      [1500, 1500],
      [99_000, 3500],
    ]) {
      const rest = await packetsOf(data, { tracks: [1], from: { time: asked * MS } });
      expect(rest[0].time).toBe(found * MS);
      expect(await packetsOf(data, { tracks: [1], from: { cluster: rest[0].cluster } })).toEqual(rest);
    }
  });
});

describe('damaged files', () => {
  it('reads a cut-off file as far as it goes, and says so', async () => {
    const data = await written(CONTENTS, PACKETS);
    const { cluster } = (await packetsOf(data))[60];
    const warnings: string[] = [];
    expect(await packetsOf(data.subarray(0, cluster + 20), { warn: (text) => warnings.push(text) })).toMatchObject(
      PACKETS.slice(0, 60),
    );
    expect(warnings).toEqual(['test.mkv is cut off; it was read as far as it goes.']);
  });

  it('loses only the cluster that is damaged', async () => {
    const data = await written(CONTENTS, PACKETS);
    const { cluster } = (await packetsOf(data))[60];
    const warnings: string[] = [];
    const found = await packetsOf(data.fill(0, cluster, cluster + 50), { warn: (text) => warnings.push(text) });
    expect(found).toMatchObject(PACKETS.toSpliced(60, 15));
    expect(warnings).toEqual([expect.stringContaining(`damaged at byte ${cluster}`)]);
  });

  it('ends in packets or a plain error, whatever is changed', async () => {
    const original = await written(CONTENTS, PACKETS);
    // Most of the head is padding, where a change would test nothing.
    const places = [...original.keys()].filter((at) => original.subarray(Math.max(at - 8, 0), at + 1).some(Boolean));
    const changes = fc.array(fc.tuple(fc.constantFrom(...places), fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0xff))), {
      minLength: 1,
      maxLength: 12,
    });
    const plainErrors = (error: unknown) => (isUserError(error) ? undefined : Promise.reject(error));
    const property = fc.asyncProperty(
      changes,
      fc.option(fc.constantFrom(...places), { freq: 2 }),
      async (list, end) => {
        const data = original.slice(0, end ?? undefined);
        for (const [at, value] of list) data[at] = value;
        await packetsOf(data, { from: { time: 2000 * MS } }).catch(plainErrors);
        await open(data)
          .then(async (file) => written(file, await collect(file.packets())))
          .catch(plainErrors);
        await readMatroskaStream(streamOf([data]))
          .then(({ packets }) => collect(packets))
          .catch(plainErrors);
      },
    );
    await fc.assert(property, { numRuns: 400 });
  });

  it.each([
    ['it is empty', bytes()],
    ['it is another kind of file', new TextEncoder().encode('Some text, at some length')],
    ['it has a section of more than 64 MiB', segment(header(ID.Tracks, 2 ** 40))],
    ['it ends within its headers', segment(header(ID.Tracks, 100))],
  ])('refuses a file where %s', async (reason, data) => {
    await expect(open(data)).rejects.toThrow(`test.mkv cannot be read as Matroska: ${reason}.`);
  });

  it('stops at a position too large to count exactly', async () => {
    const file = await open(await written(CONTENTS, PACKETS));
    expect(await collect(file.packets({ from: { cluster: 2 ** 55 } }))).toEqual([]);
  });

  it('refuses chapters that are nested too deeply', async () => {
    let atom = element(0xb6, []);
    for (let depth = 0; depth < 5000; depth++) atom = element(0xb6, [atom]);
    const { warnings } = await open(segment(element(ID.Chapters, [element(0x45b9, [atom])])));
    expect(warnings).toEqual([expect.stringContaining('nested more than 64 deep')]);
  });

  it('refuses a block of more than 256 MiB unread', async () => {
    const warnings: string[] = [];
    const data = segment(openHeader(ID.Cluster), header(ID.SimpleBlock, 2 ** 28 + 1), new Uint8Array(20));
    expect(await packetsOf(data, { warn: (text) => warnings.push(text) })).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('a block of more than 256 MiB')]);
  });

  it('refuses a block that unpacks without end', async () => {
    const warnings: string[] = [];
    // Unpacking as much as the real limit takes seconds.
    vi.spyOn(LIMITS, 'blockBytes', 'get').mockReturnValue(8 * 2 ** 20);
    const bomb = deflateSync(new Uint8Array(9 * 2 ** 20));
    expect(await packetsOf(encoded(element(0x5034, []), bomb), { warn: (text) => warnings.push(text) })).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('unpacks to more than 8 MiB')]);
  });
});

it('interleaves by time without reordering a stream', async () => {
  const stream = (...times: number[]) => streamOf(times.map((time) => ({ time })));
  expect((await collect(interleave([stream(0, 30, 10, 20), stream(5, 15, 35)]))).map(({ time }) => time)).toEqual([
    0, 5, 15, 30, 10, 20, 35,
  ]);
});
