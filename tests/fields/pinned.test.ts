import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { buildGraph, checkGraph } from '../../src/project/graph.ts';
import type { Recipe } from '../../src/project/schema.ts';
import { setPattern } from '../../src/sidecars/ivtc/edit.ts';
import { overridesKind } from '../../src/sidecars/ivtc/kind.ts';
import { type Kept, overridesFor, pinOverrides, shiftedOverrides } from '../../src/sidecars/ivtc/pinned.ts';
import { FLAG_PATTERN, MATCH_PATTERN, parseTfmOverrides } from '../../src/sidecars/ivtc/tfm-overrides.ts';
import { renderRaw } from '../support/clips.ts';
import { clipOf, identify, pictures, range, spread, textFile } from './footage.ts';

const FRAMES = 40;
const WHOLE: Kept = [[0, FRAMES - 1]];
const pin = (text: string) => pinOverrides({ text, cut: [] }, WHOLE);

test('overrides are numbered as TIVTC would after a cut, and those that were cut come back', () => {
  const file = pin('field = top\n3 n # early\n5,14 ccppc\n12 +\n30,0 P 3\nnonsense\n');
  const cut = overridesFor(file, [[8, 35]]);
  expect(cut.text).toBe('field = top\n0,6 pcccp\n4 +\n22,27 P 3\nnonsense\n');
  const { text } = overridesFor(pinOverrides(cut, [[8, 35]]), WHOLE);
  expect(text).toContain('3 n # early\n');
  expect(overridesFor('12 p\n#reweave {"kept":4}', [[8, 35]]).text).toBe('12 p\n#reweave {"kept":4}');
});

test('every override stays on its source frame through any cuts', () => {
  const frame = fc.integer({ min: 0, max: FRAMES - 1 });
  const span = fc.tuple(frame, frame).map(([a, b]) => [Math.min(a, b), Math.max(a, b)] as const);
  const edits = fc.array(fc.tuple(span, fc.constantFrom('p', 'ccppc', 'nb', '+', '+--')), { maxLength: 5 });
  const cuts = fc.array(fc.array(span, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(edits, cuts, (edits, cuts) => {
      const context = { name: 'ovr', numFrames: FRAMES };
      const written = edits.reduce((text, [[first, last], pattern]) => {
        const kind = FLAG_PATTERN.test(pattern) ? FLAG_PATTERN : MATCH_PATTERN;
        return setPattern(text, context, kind, { first, last }, pattern);
      }, '');
      const wanted = parseTfmOverrides(written, context);
      let file = pin(written);
      for (const kept of [...cuts, WHOLE]) {
        const overrides = overridesFor(file, kept);
        const frames = kept.flatMap(([first, last]) => range(first, last + 1 - first));
        const { letters, combed } = parseTfmOverrides(overrides.text, { ...context, numFrames: frames.length });
        expect(frames.map((_, n) => [letters[n], combed[n]])).toEqual(
          frames.map((n) => [wanted.letters[n], wanted.combed[n]]),
        );
        file = pinOverrides(overrides, kept);
      }
    }),
  );
});

test('a cut does not move an override onto a frame that it spoils, in steps or in a script', async () => {
  const engine = new Engine({ threads: 1 });
  const film = pictures(32);
  const source = clipOf(spread(film, [2, 3]), { fieldOrder: 'tff' });
  const readFile = async () => textFile(pin('12 p\n'));
  async function matched(settings: Partial<Recipe>) {
    const graph = await buildGraph({ version: 2, trims: [[8, 39]], ...settings }, { engine, source, readFile });
    checkGraph(graph);
    return identify(await renderRaw(engine, graph.output), film);
  }
  const plain = await matched({ steps: [{ filter: 'tivtc.TFM' }] });
  expect(await matched({ steps: [{ filter: 'tivtc.TFM', args: { ovr: 'ovr.txt' } }] })).toEqual(plain);
  expect(await matched({ script: "source.tivtc.TFM({ ovr: 'ovr.txt' }).setOutput();" })).toEqual(plain);
});

test.each([
  ['a.txt', 'field = top\n', 'tfm'],
  ['a.txt', '# mine\n12,40 ccppc\n50 +\n', 'tfm'],
  ['a.txt', '14 -\n20,30 v\n', 'tdecimate'],
  ['disc-tfm.txt', '14 -\n', 'tfm'],
  ['keyframes.qp', '0 I -1\n24 P 20\n', undefined],
  ['names.txt', '1 Opening\n2 Ending\n', undefined],
  ['cuts.txt', 'Trim(0,10)\n', undefined],
  ['empty.txt', '', undefined],
])('%s with %j is told by its content', (name, text, kind) => expect(overridesKind(name, text)).toBe(kind));

test('overrides follow their parts when joined videos change places', () => {
  const file = pinOverrides({ text: '# mine\n2 p\n14 c\n', cut: [] }, [[3, 29]]);
  const [second, first] = [
    { first: 10, last: 29, shift: -10 },
    { first: 0, last: 9, shift: 20 },
  ];
  expect(overridesFor(shiftedOverrides(file, [second, first]), [[0, 29]]).text).toBe('# mine\n7 c\n25 p\n');
  expect(overridesFor(shiftedOverrides(file, [second]), [[0, 19]])).toEqual({ text: '# mine\n7 c\n', cut: [] });
});
