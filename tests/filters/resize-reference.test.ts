import { afterAll, describe, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { findFilter } from '../../src/filters/registry.ts';
import { difference, readY4m, renderRaw, samplesOf } from '../support/clips.ts';
import { referenceCases, referencePath } from '../support/reference.ts';
import { hasShared } from '../support/shared.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

describe.skipIf(!hasShared)("VapourSynth's stored outputs", () => {
  const cases = referenceCases(/^resize\./);

  test('are all there', () => expect(cases.length).toBe(43));

  test.each(cases)('$name is within 1 everywhere', async ({ filter, params, inputs, output, outputPlanes }) => {
    const { clip } = await findFilter(filter).build(
      { clip: readY4m(referencePath(inputs[0])).clip, ...params },
      { engine },
    );
    const expected = readY4m(referencePath(output), outputPlanes as 'RGB' | undefined);
    expect(clip).toMatchObject(expected.shape);
    const { largest, share } = difference(
      samplesOf(clip, await renderRaw(engine, clip)),
      samplesOf(clip, expected.raw),
    );
    expect(largest).toBeLessThanOrEqual(1);
    expect(share).toBeLessThan(0.2);
  });
});
