import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createClip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { rowSamples } from '../../src/engine/frame.ts';
import { DEFAULT_PROPS } from '../../src/engine/props.ts';
import { rational } from '../../src/engine/rational.ts';
import { constantTimeline } from '../../src/engine/timeline.ts';
import { unitSplitter } from '../../src/media/bitstream/units.ts';
import { vc1Parser } from '../../src/media/bitstream/vc1.ts';
import { type Decoder, planesIn } from '../../src/media/decode/decoder.ts';
import { FrameServer } from '../../src/media/decode/frame-server.ts';
import { cutPackets } from '../../src/media/demux/demuxer.ts';
import { assembleIndex } from '../../src/media/index/assemble.ts';
import { Scanner } from '../../src/media/index/scan.ts';
import { shapeOf } from '../support/clips.ts';

const SEEDED = { seed: 4, numRuns: 100 };

const piecesOf = (bytes: Uint8Array, cuts: number[]) =>
  [0, ...cuts.sort((a, b) => a - b)].map((start, i, starts) => bytes.subarray(start, starts[i + 1]));

test('units are the same wherever a stream is cut into blocks', () => {
  const stream = fc.array(fc.constantFrom(0, 0, 0, 1, 1, 7), { maxLength: 200 }).map((bytes) => Uint8Array.from(bytes));
  function unitsOf(pieces: Uint8Array[]) {
    const units: string[] = [];
    const split = unitSplitter('start-codes', (unit, position) => units.push(`${position}:${unit}`));
    pieces.forEach((piece, i) => split(piece, i === pieces.length - 1));
    return units;
  }
  const property = fc.property(stream, fc.array(fc.nat(200)), (bytes, cuts) => {
    expect(unitsOf(piecesOf(bytes, cuts))).toEqual(unitsOf([bytes]));
  });
  fc.assert(property, SEEDED);
});

test('packets are the same wherever a stream is cut into blocks', async () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1, maxLength: 10 });
  const property = fc.asyncProperty(sizes, fc.nat(30), fc.array(fc.nat(230)), async (lengths, skip, cuts) => {
    const wanted = lengths.map((length, packet) => Array<number>(length).fill(packet + 1));
    async function* pieces() {
      yield* piecesOf(Uint8Array.from([...Array<number>(skip).fill(0), ...wanted.flat(), 0]), cuts);
    }
    const packets = [];
    for await (const { data } of cutPackets(pieces(), skip, Uint32Array.from(lengths))) packets.push([...data]);
    expect(packets).toEqual(wanted);
  });
  await fc.assert(property, SEEDED);
});

test('VC-1 headers give keys, order and repeat flags', () => {
  const unit = (code: number, bits: string) =>
    Uint8Array.from([code, ...`${bits.replaceAll(' ', '')}11111111`.match(/.{8}/g)!.map((byte) => parseInt(byte, 2))]);
  const parser = vc1Parser();
  const sequence = unit(0x0f, `${'1'.repeat(40)} 1 1 0 0 1 0`);
  expect([sequence, unit(0x0e, '0 1')].map(parser.read)).toEqual(['prefix', 'prefix']);
  expect(['0 110 11', '10 0 00', '11 100 10'].map((bits) => parser.read(unit(0x0d, bits)))).toMatchObject([
    { key: true, order: 3, fields: 3, fieldOrder: 'progressive', open: false },
    { key: false, order: 5, fields: 2, fieldOrder: 'bff' },
    { key: false, order: 4, fields: 2, fieldOrder: 'tff', disposable: true },
  ]);
});

describe('the frame server', () => {
  const [LENGTH, GROUP] = [600, 50];
  const shape = shapeOf('GRAY16', 1, 1);

  /** A clip whose one sample is its frame number, from a decoder that counts its starts and its pictures. */
  function numbered() {
    const scanner = new Scanner(undefined, true);
    for (let n = 0; n < LENGTH; n++) {
      scanner.add({ data: new Uint8Array(), size: 1, marks: [{ offset: 0, byte: n, time: n, key: n % GROUP === 0 }] });
    }
    const timing = { secondsPerTick: rational(1, 25), declaredRate: rational(25), codedRate: undefined };
    const index = assembleIndex(scanner, { ...timing, framed: true, fileSize: LENGTH, container: 'mov' })!;
    const counts = { starts: 0, pictures: 0 };
    const decoder: Decoder = async function* ({ entry }) {
      counts.starts++;
      for (let packet = entry.packet; packet < LENGTH; packet++, counts.pictures++) {
        yield { packet, corrupt: false, copyTo: async (target) => target.set([packet & 255, packet >> 8]) };
      }
    };
    const engine = new Engine({ threads: 1, cacheBytes: 0, checked: true });
    const attempts = (entry: number) => [{ decoder, entry }];
    const decoding = {
      index,
      frameBytes: 2,
      damagedEntries: [7],
      attempts,
      alike: () => ({ from: 0, until: Infinity }),
      onCorrupt() {},
    };
    const server = new FrameServer(decoding, engine.heap);
    const timeline = constantTimeline(LENGTH, rational(25));
    const clip = createClip({ ...shape, props: DEFAULT_PROPS, timeline }, async (n, job) => {
      const frame = await server.fetch(n, job, (block) => {
        const made = { planes: planesIn(block, shape) };
        job.keep(made);
        return made;
      });
      return frame!;
    });
    async function read(n: number, interactive = false) {
      using frame = await engine.frame(clip, n, { interactive });
      return rowSamples(frame.planes[0], shape.format, 0)[0];
    }
    return { counts, read, heap: engine.heap, [Symbol.dispose]: () => server.close() };
  }

  test('gives the right frames for any batches of requests, and frees them all', async () => {
    const batches = fc.array(fc.array(fc.tuple(fc.nat(LENGTH - 1), fc.boolean())), { maxLength: 4 });
    const property = fc.asyncProperty(batches, async (requests) => {
      const source = numbered();
      for (const batch of requests) {
        expect(await Promise.all(batch.map((request) => source.read(...request)))).toEqual(batch.map(([n]) => n));
      }
      source[Symbol.dispose]();
      await new Promise((resolve) => setTimeout(resolve));
      expect(source.heap.used).toBe(0);
    });
    await fc.assert(property, { ...SEEDED, numRuns: 20 });
  });

  test('decodes once for an export that looks back, ahead and at a second place', async () => {
    using source = numbered();
    for (let n = 2; n < 240; n++) await Promise.all([n + 2, n, n - 2, n + 100].map((frame) => source.read(frame)));
    expect(source.counts.starts).toBe(2);
    expect(source.counts.pictures).toBeLessThan(2 * 242);
  });

  test('has the next and the previous frame ready for the viewer, even across a keyframe', async () => {
    using source = numbered();
    await source.read(2 * GROUP, true);
    await new Promise((resolve) => setTimeout(resolve));
    const before = { ...source.counts };
    const steps = await Promise.all([source.read(2 * GROUP + 1), source.read(2 * GROUP - 1)]);
    expect([steps, source.counts]).toEqual([[101, 99], before]);
  });
});
