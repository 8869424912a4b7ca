// The stored outputs of the VapourSynth filters, compared by the rules in the reference's README.
import { afterAll, describe, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { findFilter } from '../../src/filters/registry.ts';
import { difference, readY4m } from '../support/clips.ts';
import { type Grid, gridsOf } from '../support/planes.ts';
import { type ReferenceCase, referenceCases, referencePath } from '../support/reference.ts';
import { hasShared } from '../support/shared.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

async function run({ filter: id, params, inputs, output }: ReferenceCase) {
  const filter = findFilter(id);
  const clips = inputs.map((path) => readY4m(referencePath(path)).clip);
  const clipParams = filter.description.params.filter(({ kind }) => kind === 'clip').slice(0, clips.length);
  const clipArgs = clipParams.map(({ name, list }, index) => [name, list ? clips : clips[index]]);
  const { clip } = await filter.build({ ...params, ...Object.fromEntries(clipArgs) }, { engine });
  const expected = readY4m(referencePath(output)).clip;
  expect([clip.format.name, clip.width, clip.height]).toEqual([expected.format.name, expected.width, expected.height]);
  return { actual: await gridsOf(engine, clip), expected: await gridsOf(engine, expected), format: clip.format };
}

function tolerance({ filter, params }: ReferenceCase, bits: number) {
  if (filter === 'rgvs.RemoveGrain') return Number([11, 19].includes((params.mode as number[])[0]));
  return Number(bits === 16 && /Sobel|Prewitt|Levels/.test(filter) && filter.startsWith('std'));
}

/** Leaves out the samples for which the peer is not dependable. */
function dependable({ filter, params }: ReferenceCase, grid: Grid): number[] {
  const taps = (params.matrix as number[] | undefined)?.length ?? 0;
  if (filter === 'std.Convolution' && (params.mode || taps > 9)) {
    const margin = (params.mode ? taps : 5) >> 1;
    return grid.slice(margin, -margin).flatMap((row) => row.slice(margin, -margin));
  }
  if (filter === 'rgvs.Repair' && (params.mode as number[])[0] === 20) return grid.flatMap((row) => row.slice(0, -8));
  if (params.mode === 'fixborders') return grid.flatMap((row) => row.toSpliced(1, 1));
  return grid.flat();
}

describe.skipIf(!hasShared)('the reference cases', () => {
  const cases = referenceCases(/^(std|rgvs|fb|warp)\./);
  test('are there', () => expect(cases.length).toBeGreaterThan(120));

  test.each(cases)('$name', async (each) => {
    const { actual, expected, format } = await run(each);
    actual.forEach((grid, plane) => {
      const { largest } = difference(dependable(each, grid), dependable(each, expected[plane]));
      expect(largest, `plane ${plane}`).toBeLessThanOrEqual(tolerance(each, format.bits));
    });
  });
});
