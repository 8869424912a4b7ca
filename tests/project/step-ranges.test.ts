import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { rational } from '../../src/engine/rational.ts';
import { allSpans } from '../../src/engine/timeline.ts';
import { findFilter } from '../../src/filters/registry.ts';
import { buildGraph, checkGraph, type Graph, warningsOf } from '../../src/project/graph.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import type { Step } from '../../src/project/schema.ts';
import { stepsToScript } from '../../src/project/to-script.ts';
import { frameBytes, rawClip, renderRaw, shapeOf } from '../support/clips.ts';

const engine = new Engine({ threads: 1 });
const FRAMES = 40;
const shape = shapeOf('GRAY8', 16, 16);
const size = frameBytes(shape);
/** Every sample is its frame's number. */
const source = rawClip(
  shape,
  Uint8Array.from({ length: FRAMES * size }, (_, at) => at / size),
);

async function build(settings: object, previous?: Graph) {
  const recipe = parseRecipe({ version: 2, ...settings }, 'recipe');
  const readFile = () => Promise.reject(new Error('no files'));
  const graph = await buildGraph(recipe, { engine, source, readFile, previous });
  checkGraph(graph);
  return { ...graph, warnings: warningsOf(graph, recipe) };
}

const numbersOf = async (clip: Clip) => [...(await renderRaw(engine, clip))].filter((_, at) => at % size === 0);
const invert = (ranges: Step['ranges']): Step => ({ filter: 'std.Invert', ranges });

test('a step changes just the pictures of its ranges, wherever cuts and earlier steps put them', async () => {
  const frame = fc.integer({ min: 0, max: FRAMES - 1 });
  const range = fc.tuple(frame, frame).map(([a, b]): [number, number] => [Math.min(a, b), Math.max(a, b)]);
  const earlier = fc.subarray([
    { filter: 'std.Loop', args: { times: 2 } },
    { filter: 'bwdif.Bwdif' },
    { filter: 'std.Reverse' },
    { filter: 'std.AssumeFPS', args: { fpsnum: 24000, fpsden: 1001 } },
  ]);
  const some = fc.array(range, { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(some, earlier, some, async (trims, steps, ranges) => {
      const plain = await build({ trims, steps });
      const { output } = await build({ trims, steps: [...steps, invert(ranges)] }, plain);
      // Bwdif mixes neighbouring frames, so the numbers are read from a clip that only repeats them.
      const repeat = { filter: 'std.Interleave', args: { clips: ['each', 'each'] } };
      const exact = steps.flatMap((step) =>
        step.filter === 'bwdif.Bwdif' ? [{ filter: 'std.Trim', as: 'each' }, repeat] : [step],
      );
      const shown = await numbersOf((await build({ trims, steps: exact })).output);
      const isChosen = (n: number) => ranges.some(([first, last]) => shown[n] >= first && shown[n] <= last);
      const expected = (await numbersOf(plain.output)).map((value, n) => (isChosen(n) ? 255 - value : value));
      expect(await numbersOf(output)).toEqual(expected);
      expect(allSpans(output.timeline)).toEqual(allSpans(plain.output.timeline));
    }),
    { numRuns: 60 },
  );
});

test('a step that changes the frame rate does so in its ranges only, and moves no sound', async () => {
  const doubled = await build({ trims: [[8, 15]], steps: [{ filter: 'bwdif.Bwdif', ranges: [[10, 11]] }] });
  expect(await numbersOf(doubled.output)).toEqual([8, 9, 10, 10, 11, 11, 12, 13, 14, 15]);
  expect([2, 3, 6].map((n) => doubled.output.timeline.time(n))).toEqual([4, 5, 8].map((n) => rational(n, 50)));
  expect(allSpans(doubled.output.timeline)).toEqual(allSpans(doubled.trimmed.timeline));

  const thinned = await build({ steps: [{ filter: 'tivtc.TDecimate', ranges: [[-20, null]] }] });
  const numbers = await numbersOf(thinned.output);
  expect([numbers.length, numbers.slice(0, 20)]).toEqual([36, [...Array(20).keys()]]);
  expect(allSpans(thinned.output.timeline)).toEqual(allSpans(source.timeline));
});

test.each([
  ['std.Crop', { left: 2 }, [[0, 3]], 'turns 16x16 GRAY8 into 14x16 GRAY8, so it cannot apply to ranges'],
  ['vsutil.depth', { bitdepth: 10 }, [[0, 3]], 'into 16x16 GRAY10'],
  ['std.Reverse', {}, [[0, 3]], 'cuts, moves or slows frames'],
  ['std.Trim', { last: 20 }, [[0, 3]], 'cuts, moves or slows frames'],
  ['std.AssumeFPS', { fpsnum: 24 }, [[0, 3]], 'cuts, moves or slows frames'],
  ['std.Invert', {}, [[30, 40]], 'goes past the last frame, which is 39'],
])('%s says why it cannot have these ranges', async (filter, args, ranges, reason) => {
  await expect(build({ steps: [{ filter, args, ranges }] })).rejects.toThrow(reason);
});

test('ranges that are all cut are pointed out, and new ranges keep the filtered frames', async () => {
  const first = await build({ trims: [[0, 9]], steps: [invert([[20, 30]])] });
  expect(first.warnings).toEqual([expect.stringContaining('does nothing')]);
  const second = await build({ trims: [[0, 9]], steps: [invert([[2, 3]])] }, first);
  expect(second.steps[0].made).toBe(first.steps[0].made);
  expect((await build({ trims: [[0, 9]], steps: [invert([[2, 3]])] }, second)).output).toBe(second.output);
});

test('as a script, steps keep their ranges in source frames', async () => {
  const steps = [{ filter: 'bwdif.Bwdif' }, invert([[12, 13]]), invert([[-2, null]]), invert([])];
  const trims = [
    [30, 39],
    [10, 19],
  ];
  const script = stepsToScript(steps, (id) => findFilter(id).description);
  const [asSteps, asScript] = [await build({ trims, steps }), await build({ trims, script })];
  expect(await numbersOf(asScript.output)).toEqual(await numbersOf(asSteps.output));
});
