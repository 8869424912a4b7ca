import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { concat } from '../../src/matroska/bytes.ts';
import { fileCursor, streamCursor } from '../../src/matroska/cursor.ts';
import { childrenOf, element, header, readHeader } from '../../src/matroska/ebml/element.ts';
import { decode } from '../../src/matroska/ebml/fields.ts';
import { date, float, int, text, uid, uint, type Value } from '../../src/matroska/ebml/values.ts';
import { lace, LACING, unlace } from '../../src/matroska/lacing.ts';
import { toBcp47, toIso639 } from '../../src/matroska/language.ts';
import { fileFromBytes } from '../../src/platform/files.ts';
import { streamOf } from './support.ts';

const roundTrips = <T>(value: Value<T>, items: fc.Arbitrary<T>) =>
  fc.assert(fc.property(items, (item) => void expect(decode(value, value.write(item))).toEqual(item)));

describe('EBML', () => {
  it('reads back every kind of value', () => {
    roundTrips(uint, fc.maxSafeNat());
    roundTrips(int, fc.maxSafeInteger());
    roundTrips(uid, fc.bigInt(0n, 2n ** 64n - 1n));
    roundTrips(float, fc.double({ noNaN: true, noDefaultInfinity: true }));
    roundTrips(text, fc.string({ unit: 'grapheme' }));
    roundTrips(date, fc.date({ min: new Date(1800, 0), max: new Date(2200, 0), noInvalidDate: true }));
  });

  it('never writes a size that reads as unknown', () => {
    const edges = fc
      .tuple(fc.integer({ min: 1, max: 7 }), fc.integer({ min: -2, max: 1 }))
      .map(([bytes, by]) => 128 ** bytes + by);
    fc.assert(
      fc.property(fc.oneof(edges, fc.maxSafeNat()), (size) => readHeader(header(0xa3, size), 0)?.size === size),
    );
  });

  it('finds the children that were written', () => {
    const child = fc.record({
      id: fc.constantFrom(0x81, 0x4282, 0x2ad7b1, 0x1549a966),
      data: fc.uint8Array({ maxLength: 300 }),
    });
    fc.assert(
      fc.property(
        fc.array(child),
        (children) =>
          void expect([...childrenOf(concat(children.map(({ id, data }) => element(id, [data]))))]).toEqual(children),
      ),
    );
  });
});

describe('lacing', () => {
  it('gives back the frames', () => {
    const frame = fc
      .oneof(fc.constantFrom(0, 254, 255, 510), fc.nat(600))
      .map((length) => new Uint8Array(length).fill(length));
    fc.assert(
      fc.property(fc.array(frame, { minLength: 1 }), (frames) => {
        const { lacing, parts } = lace(frames);
        expect(unlace(concat(parts), lacing)).toEqual(frames);
      }),
    );
  });

  it('reads EBML lacing, whose later sizes are differences', () => {
    const data = concat([Uint8Array.of(2, 0x43, 0x20, 0x5e, 0xd3), new Uint8Array(2300)]);
    expect(unlace(data, LACING.ebml).map(({ length }) => length)).toEqual([800, 500, 1000]);
  });
});

it.each([
  ['ger', 'de', 'ger'],
  ['deu', 'de', 'ger'],
  ['PT_br', 'pt-BR', 'por'],
  ['zh-hant-tw', 'zh-Hant-TW', 'chi'],
  ['yue', 'yue', 'chi'],
  ['tgl', 'tl', 'tgl'],
  ['en-x-ab', 'en-x-ab', 'eng'],
  ['und', 'und', 'und'],
  ['english', undefined, 'und'],
])('the language %s is %s and %s', (given, tag, code) => {
  expect([toBcp47(given), toIso639(toBcp47(given) ?? '')]).toEqual([tag, code]);
});

it('gives the right bytes through a cursor, however it skips and the input is cut up', async () => {
  const data = Uint8Array.from({ length: 12e6 }, (_, i) => i + (i >> 8) + (i >> 16));
  const amount = fc.oneof(fc.nat(20), fc.nat(200_000), fc.nat(5e6));
  const property = fc.asyncProperty(
    fc.array(fc.tuple(amount, amount), { maxLength: 40, size: 'max' }),
    async (moves) => {
      const chunks = Array.from({ length: 120 }, (_, i) => data.subarray(i * 1e5, (i + 1) * 1e5));
      for (const cursor of [fileCursor(fileFromBytes('data', data), 0), streamCursor(streamOf(chunks))]) {
        for (const [skipped, length] of moves) {
          cursor.skip(skipped);
          const expected = data.subarray(cursor.position, cursor.position + length);
          expect(await cursor.fill(length)).toBe(expected.length === length);
          expect(Buffer.compare(cursor.take(length), expected)).toBe(0);
        }
      }
    },
  );
  await fc.assert(property, { numRuns: 15 });
});
