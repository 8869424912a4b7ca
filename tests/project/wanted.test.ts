// A recipe that was made for one file, used on another.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { rational } from '../../src/engine/rational.ts';
import { buildGraph, checkGraph, warningsOf } from '../../src/project/graph.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import type { PresetName } from '../../src/project/preset-names.ts';
import { recipeFor } from '../../src/project/presets.ts';
import type { Recipe } from '../../src/project/schema.ts';
import { recipeFromFragment, recipeToFragment } from '../../src/project/share-link.ts';
import { clipOf, identify, pictures, range, spread } from '../fields/footage.ts';
import { projectOf, renderRaw } from '../support/clips.ts';

const engine = new Engine({ threads: 1 });
const film = pictures(24);
const BT709 = { matrix: 1, transfer: 1, primaries: 1 };
const tape = clipOf(spread(film, [1], 'bff'), { fieldOrder: 'bff', sar: rational(4, 5) });
/** Top field first and 16:9, where the tape is bottom field first and 4:3. */
const broadcast = (fieldOrder: 'tff' | 'bff' | 'progressive') =>
  clipOf(spread(film, [1], 'tff'), { fieldOrder, sar: rational(16, 15), ...BT709 });

async function apply(recipe: Recipe, source: Clip) {
  const graph = await buildGraph(recipe, { engine, source, readFile: () => Promise.reject(new Error('no files')) });
  checkGraph(graph);
  return { ...graph, warnings: warningsOf(graph, recipe) };
}

async function linkFrom(name: PresetName, clip: Clip): Promise<Recipe> {
  return recipeFromFragment(recipeToFragment((await recipeFor(name, projectOf(clip), { engine })).recipe))!;
}

/** The rows that a deinterlacer keeps are those of the picture that was filmed at that moment. */
async function momentsOf(clip: Clip): Promise<number[]> {
  const raw = await renderRaw(engine, clip);
  const size = raw.length / clip.numFrames;
  const rowOf = (frame: Buffer, y: number) => frame.subarray(y * clip.width, (y + 1) * clip.width);
  return range(0, clip.numFrames).map((n) => {
    const frame = raw.subarray(n * size);
    return film.findIndex((picture) => [40, 41].some((y) => rowOf(frame, y).equals(rowOf(picture, y))));
  });
}

test.each(['tff', 'bff', 'progressive'] as const)("a tape's Home video fits a broadcast flagged %s", async (flag) => {
  const link = await linkFrom('home-video', tape);
  const { steps, output, warnings } = await apply(link, broadcast(flag));
  expect([link.version, warnings]).toEqual([2, []]);
  expect(await momentsOf(steps[0].clip)).toEqual(range(0, 24));
  expect(output).toMatchObject({ width: 170, height: 96, props: { sar: rational(1), ...BT709 } });
  expect((await apply(link, tape)).output).toMatchObject({ width: 128, props: { matrix: 6 } });
});

test('it leaves the frames of a progressive file alone, and says so', async () => {
  const { steps, warnings } = await apply(await linkFrom('auto', tape), clipOf(film, { fieldOrder: 'tff' }));
  expect(identify(await renderRaw(engine, steps[0].clip), film)).toEqual(range(0, 24));
  expect([steps[0].clip.props.fieldOrder, warnings]).toEqual(['progressive', [expect.stringContaining('no comb')]]);
});

test('film is matched in its own field order, and a wrong flag is not passed on to the next file', async () => {
  const link = await linkFrom('dvd-film', clipOf(spread(film, [2, 3], 'tff')));
  const { output } = await apply(link, clipOf(spread(film, [2, 3], 'bff'), { fieldOrder: 'tff' }));
  expect(identify(await renderRaw(engine, output), film)).toEqual(range(0, 24));
  expect((await apply(link, tape)).warnings).toEqual([expect.stringContaining('is interlaced')]);

  const unflagging = await linkFrom('dvd-film', clipOf(film, { fieldOrder: 'tff' }));
  expect((await apply(unflagging, tape)).output.props.fieldOrder).toBe('bff');
});

test.each(['home-video', 'upscale-to-hd'] as const)('a crop anywhere in %s stretches nothing', async (name) => {
  const { steps = [] } = await linkFrom(name, tape);
  const crop = { filter: 'std.Crop', args: { left: 20, right: 20 } };
  for (const place of range(0, steps.length)) {
    const { output } = await apply({ version: 2, steps: steps.toSpliced(place, 0, crop) }, tape);
    expect([output.width / output.height, output.props.sar]).toEqual([1, rational(1)]);
  }
});

test('a version 1 recipe keeps its numbers, and is told where they contradict the file', async () => {
  const text = readFileSync('tests/stored/0.1/recipe-home-video.json', 'utf8');
  const stored = parseRecipe(JSON.parse(text), 'stored');
  expect((await apply(stored, tape)).warnings).toEqual([]);
  const { output, steps, warnings } = await apply(stored, broadcast('tff'));
  expect(output).toMatchObject({ width: 640, height: 480, props: { matrix: 6 } });
  expect(warnings).toEqual([
    expect.stringContaining('set to bottom field first, but the video is top field first'),
    expect.stringContaining('shows a picture of 1.78:1 as 1.33:1, and changes the matrix tag from 709 to 170m'),
  ]);
  expect(steps[0].advice?.change?.args).toEqual({ field: 'auto' });
  // An order that corrects a wrong flag is no contradiction.
  const corrected = { version: 1 as const, steps: [{ filter: 'reweave.Deinterlace', args: { field: 3 } }] };
  expect((await apply(corrected, broadcast('bff'))).warnings).toEqual([]);
});
