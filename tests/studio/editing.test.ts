import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatNamed } from '../../src/engine/format.ts';
import { DEFAULT_PROPS, type FrameProps } from '../../src/engine/props.ts';
import { formatBytes } from '../../src/platform/bytes.ts';
import { stemOf } from '../../src/platform/folders.ts';
import type { Recipe } from '../../src/project/schema.ts';
import { videoFor } from '../../src/studio/export/purposes.ts';
import { namesIn } from '../../src/studio/services/names.ts';
import { adopted } from '../../src/studio/share/portable.ts';
import { record, redo, startHistory, undo } from '../../src/studio/state/history.ts';
import { renumbered } from '../../src/studio/state/renumber.ts';
import { sortFiles } from '../../src/studio/state/sort-files.ts';
import { blames, type Parameter, sliderStep, syntaxOf } from '../../src/studio/steps/fields.ts';
import { cutStretches, markIn, markOut, type Range, rangeAt } from '../../src/studio/timeline/ranges.ts';
import { formatDuration, formatTime } from '../../src/studio/ui/format.ts';
import { search } from '../../src/studio/ui/search.ts';

const END = 99;
const frame = fc.integer({ min: 0, max: END });

describe('marking ranges', () => {
  it('keeps two ranges with in, out, in, out, whichever comes first', () => {
    const keep = (ranges: Range[], [first, last]: Range) => markOut(markIn(ranges, first, END), last);
    const [early, late]: Range[] = [
      [10, 20],
      [40, 50],
    ];
    expect([early, late].reduce(keep, [])).toEqual([early, late]);
    expect([late, early].reduce(keep, [])).toEqual([early, late]);
  });

  it('keeps the marked frame, and never makes ranges that overlap or run backwards', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.boolean(), frame)), (marks) => {
        let ranges: Range[] = [];
        for (const [isIn, at] of marks) {
          ranges = isIn ? markIn(ranges, at, END) : markOut(ranges, at);
          expect(ranges[rangeAt(ranges, at)][isIn ? 0 : 1]).toBe(at);
          ranges.forEach(([first, last], index) => {
            expect(first).toBeGreaterThan(ranges[index - 1]?.[1] ?? -1);
            expect(last).toBeGreaterThanOrEqual(first);
          });
        }
      }),
    );
  });

  it('shades exactly the frames that are in no range', () => {
    const range = fc.tuple(frame, frame).map((ends) => ends.sort((a, b) => a - b));
    fc.assert(
      fc.property(fc.array(range, { minLength: 1 }), frame, (ranges, at) => {
        expect(rangeAt(cutStretches(ranges, END), at) >= 0).toBe(rangeAt(ranges, at) < 0);
      }),
    );
  });
});

it('moves ranges and chapters to the same moments when frames are renumbered', () => {
  const [film, video] = [24, 30].map((rate) => ({
    times: Float64Array.from({ length: rate + 1 }, (_, n) => n / rate),
  }));
  const recipe = {
    version: 1 as const,
    trims: [
      [0, 3],
      [12, 23],
    ] as Range[],
    shared: [{ range: [0, 3] as Range, title: 'Opening' }],
    chapters: [{ frame: 12, title: 'B' }],
  };
  const moved = renumbered(recipe, film, video);
  expect(moved).toEqual({
    trims: [
      [0, 4],
      [15, 29],
    ],
    shared: [{ range: [0, 4], title: 'Opening' }],
    chapters: [{ frame: 15, title: 'B' }],
  });
  expect({ version: 1, ...renumbered({ version: 1, ...moved }, video, film) }).toEqual(recipe);
});

it('reads the source as before while the cuts that count its frames stay', () => {
  const [source, steps] = [{ applyPulldown: true }, [{ filter: 'std.Invert' }]];
  const cut: Recipe = { version: 1, trims: [[2, 5]] };
  expect(adopted({ ...cut, source }, { version: 1, steps })).toEqual({ ...cut, source, steps });
  expect(adopted(cut, { version: 1, source })).toEqual(cut);
  expect(adopted({ version: 1, trims: [[0, 9]], source }, cut)).toEqual(cut);
  expect(adopted({ version: 1, steps }, { version: 1, source })).toEqual({ version: 1, source });
});

it("keeps fields and HDR away from the browser's H.264 in a fast export", () => {
  const recipe: Recipe = { version: 1, trims: [[0, 9]] };
  const codecFor = (changes: Partial<FrameProps>) => {
    const picture = { format: formatNamed('YUV420P8'), props: { ...DEFAULT_PROPS, ...changes } };
    return videoFor('watch', true, { recipe, available: ['webcodecs-h264'], picture })?.codec;
  };
  expect([{}, { fieldOrder: 'tff' } as const, { transfer: 18 }].map(codecFor)).toEqual([
    'webcodecs-h264',
    'x264',
    'x265',
  ]);
});

describe('history', () => {
  it('undoes a gesture at once, and forgets the future at a new edit', () => {
    const dragged = record(record(startHistory('start'), 'half way', false), 'end', true);
    expect(undo(dragged).present).toBe('start');
    expect(undo(undo(dragged)).present).toBe('start');
    expect(redo(undo(dragged))).toEqual(dragged);
    expect(redo(record(undo(dragged), 'other', false)).present).toBe('other');
  });
});

describe('sorting dropped files', () => {
  function sorted(names: string[], wanted: string[] = []) {
    const entries = names.map((name) => ({ name }));
    const lists = Object.entries(sortFiles(entries, wanted)) as [string, typeof entries][];
    return Object.fromEntries(
      lists.flatMap(([kind, list]) => (list.length > 0 ? [[kind, list.map(({ name }) => name)]] : [])),
    );
  }

  it('leaves all but recipes, shaders and weights to be told by their content', () => {
    expect(sorted(['a.SRT', 'r.json', 'TAPE', 'b.HOOK', 'c.idx', 'c.SUB', 'd.sub'])).toEqual({
      recipes: ['r.json'],
      stepFiles: ['b.HOOK'],
      others: ['a.SRT', 'TAPE', 'c.idx', 'd.sub'],
    });
  });

  it('gives a step the file that it names', () => {
    const steps = [
      { filter: 'tivtc.TFM', args: { ovr: 'notes/fields.txt' } },
      { filter: 'placebo.Shader', args: { shader: 'a.glsl' } },
    ];
    expect(sorted(['fields.txt', 'a.glsl'], namesIn({ steps }))).toEqual({ named: ['fields.txt', 'a.glsl'] });
  });
});

describe('forms', () => {
  const param = (spec: Partial<Parameter>): Parameter => ({
    name: 'left',
    kind: 'int',
    doc: '',
    required: false,
    ...spec,
  });

  it('reads numbers and lists as people type them', () => {
    const read = (changes: Partial<Parameter>, ...texts: string[]) => texts.map(syntaxOf(param(changes)).parse);
    expect(read({ kind: 'float' }, '1,5', '−2', '1,500', 'x')).toEqual([1.5, -2, 1500, undefined]);
    expect(read({ max: 9, unit: 'px' }, '8 px', '10', '1.5')).toEqual([8, undefined, undefined]);
    expect(read({ list: true }, '[1, 2  -3]', '1,5', '1, x')).toEqual([[1, 2, -3], [1, 5], undefined]);
    expect(read({ list: true, kind: 'float', maxLength: 2 }, '1,5', '1, 5', '1 2 3')).toEqual([
      [1.5],
      [1, 5],
      undefined,
    ]);
  });

  it('gives sliders to bounded ranges only', () => {
    expect(sliderStep(param({ min: 0, max: 255 }))).toBe(1);
    expect(sliderStep(param({ kind: 'float', min: 0, max: 3 }))).toBe(0.01);
    expect(sliderStep(param({ min: 0 }))).toBeUndefined();
  });

  it('marks the field that an error names', () => {
    expect(blames('Crop: left must be a multiple of 2.', param({}))).toBe(true);
    expect(blames('Crop: no frames would be left.', param({}))).toBe(false);
  });
});

it('searches names before descriptions, and needs every word', () => {
  const items = [
    { names: ['Resize'], about: 'adds halos' },
    { names: ['Remove halos', 'fine_dehalo'] },
    { names: ['Crop'] },
  ];
  expect(search(items, 'HALO', (item) => item)).toEqual([items[1], items[0]]);
  expect(search(items, 'halo fine', (item) => item)).toEqual([items[1]]);
  expect(search(items, ' ', (item) => item)).toEqual(items);
});

it('writes times, sizes and names', () => {
  expect([40.173, 59.9996, 36_610].map(formatTime)).toEqual(['00:00:40.173', '00:01:00.000', '10:10:10.000']);
  expect([0.1, 59.7, 3900].map(formatDuration)).toEqual(['1 s', '1 min', '1 h 5 min']);
  expect([0, 878_592, 5.9e9].map(formatBytes)).toEqual(['0 bytes', '879 kB', '5.9 GB']);
  expect(['a.b.mts', '.mts', 'tape'].map(stemOf)).toEqual(['a.b', '.mts', 'tape']);
});
