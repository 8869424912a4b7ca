// The restore preset as a whole: many faults at once, and none.
import { afterAll, expect, test, vi } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { repairPictures } from '../../src/project/findings.ts';
import { recipeFor } from '../../src/project/presets.ts';
import { projectOf } from '../support/clips.ts';
import { painted } from '../support/damage/colour.ts';
import { psnrOf, TAPE_NOISE, withNoise } from '../support/damage/noise.ts';
import { drawnOn, streaks } from '../support/damage/spots.ts';
import { interlaced, panned, roughRows, scenery, withJitter, withLateColour } from '../support/damage/steady.ts';

const engine = new Engine({ threads: 1 });
afterAll(() => engine[Symbol.dispose]());

const SIZE = { width: 256, height: 192, frames: 12 };
const film = panned(scenery(), 3, 0.3);

async function restored(preset: 'auto' | 'restore', clip: Clip) {
  const { steps = [] } = (await recipeFor(preset, projectOf(clip), { engine })).recipe;
  const { output } = await repairPictures({ clip }, steps, { engine });
  return { output, filters: steps.map(({ filter }) => filter.replace('reweave.', '')) };
}

test('a tape with five faults and no flag gets five fixes, in their order', async () => {
  const worn = painted(withJitter(withLateColour(interlaced(film), 4, 0), roughRows(1, 0.7)), SIZE);
  const tape = await drawnOn(engine, withNoise(worn, TAPE_NOISE), [streaks(4)]);
  const [whole, deinterlaced] = [await restored('restore', tape), await restored('auto', tape)];
  expect(whole.filters).toEqual(['FixDropouts', 'FixJitter', 'Deinterlace', 'AlignChroma', 'Denoise']);
  const truth = painted(panned(scenery(), 1.5, 0.15), { ...SIZE, frames: 2 * SIZE.frames });
  const [ours, plain] = await Promise.all([whole, deinterlaced].map(({ output }) => psnrOf(engine, output, truth)));
  expect(ours - plain).toBeGreaterThan(2.5);
});

test('a chain of repairs makes each frame of each step about once', async () => {
  const size = { ...SIZE, width: 128, height: 96, frames: 40 };
  const tape = withNoise(painted(withJitter(film, roughRows(1, 0.7)), size), TAPE_NOISE);
  const steps = ['FixDropouts', 'FixJitter', 'AlignChroma', 'Denoise'].map((name) => ({ filter: `reweave.${name}` }));
  // As little room, for its size, as SD has in the usual cache.
  using tight = new Engine({ threads: 1, cacheBytes: 14 * 2 ** 20 });
  const graph = await repairPictures({ clip: tape }, steps, { engine: tight });
  const spies = graph.steps.map(({ clip }) => vi.spyOn(clip, 'render'));
  for await (const frame of tight.frames(graph.output)) void frame;
  expect(Math.max(...spies.map(({ mock }) => mock.calls.length))).toBeLessThan(1.5 * size.frames);
});

test('a clean clip gets no step', async () => {
  expect((await restored('restore', painted(film, SIZE))).filters).toEqual([]);
});
