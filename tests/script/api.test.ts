import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { allSpans } from '../../src/engine/timeline.ts';
import { FILTERS, SOUND_FILTERS } from '../../src/filters/registry.ts';
import { warningsOf } from '../../src/project/graph.ts';
import type { Step } from '../../src/project/schema.ts';
import { stepsToScript } from '../../src/project/to-script.ts';
import { noiseClip, renderRaw, shapeOf } from '../support/clips.ts';
import { counting, engine, failureOf, graphOf, logOf, outputOf, valuesOf } from './support.ts';

const video = noiseClip(shapeOf('YUV420P8', 32, 16), 4);
const describe = (id: string) => FILTERS.find(({ description }) => description.id === id)?.description;

test('the script of film, cuts and halos gives the frames and the timing of its recipe', async () => {
  const source = noiseClip(shapeOf('YUV420P8', 16, 16), 610, 1, { fieldOrder: 'tff' });
  const script = `const film = source.tivtc.TFM({ order: 1 }).tivtc.TDecimate();
    const cut = core.std.Splice({ clips: [film.slice(0, 240), film.slice(480)] });
    cut.dehalo.fine_dehalo({ rx: 2 }).setOutput();`;
  const steps: Step[] = [
    { filter: 'tivtc.TFM', args: { order: 1 } },
    { filter: 'tivtc.TDecimate', as: 'film' },
    { filter: 'std.Trim', args: { last: 239 }, as: 'a' },
    { filter: 'std.Trim', args: { clip: 'film', first: 480 }, as: 'b' },
    { filter: 'std.Splice', args: { clips: ['a', 'b'] } },
    { filter: 'dehalo.fine_dehalo', args: { rx: 2 } },
  ];
  const [scripted, listed] = [await outputOf(script, { source }), await outputOf({ steps }, { source })];
  expect(scripted.numFrames).toBe(248);
  expect((await renderRaw(engine, scripted)).equals(await renderRaw(engine, listed))).toBe(true);
  expect(allSpans(scripted.timeline)).toEqual(allSpans(listed.timeline));
});

test('steps shown as a script give the same frames', async () => {
  const steps: Step[] = [
    { filter: 'warp.ASobel', args: { thresh: 96 }, as: 'the edges' },
    { filter: 'std.Invert', enabled: false, as: 'class' },
    { filter: 'warp.AWarp', args: { clip: 'source', mask: 'the edges' }, as: 'clip' },
    { filter: 'std.Expr', args: { clips: ['clip', 'class', 'other.mkv'], expr: 'x y + z +\n3 /' } },
    { filter: 'std.Expr', args: { expr: ['x 2 /', ''] } },
  ];
  const inputs = { source: video, clips: new Map([['other.mkv', noiseClip(video, 4, 2)]]) };
  const script = stepsToScript(steps, describe);
  expect(script).toContain('clip = source.warp.AWarp({ mask: the_edges });');
  const frames = await renderRaw(engine, await outputOf(script, inputs));
  expect(frames).toEqual(await renderRaw(engine, await outputOf({ steps }, inputs)));
});

test("slice follows Python's rules", async () => {
  const bound = fc.option(fc.integer({ min: -13, max: 13 }));
  const step = fc.option(fc.integer({ min: -4, max: 4 }).filter(Boolean));
  const cases = fc.sample(fc.tuple(bound, bound, step), 100);
  // Written as walks over the frames, and not as the arithmetic that slice does.
  const expected = cases.map(([start, end, by]) => {
    const [from, to] = [start, end].map((place) => (place !== null && place < 0 ? place + 10 : place));
    const all = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
    const inside =
      (by ?? 1) > 0
        ? all.filter((n) => n >= (from ?? 0) && n < (to ?? 10))
        : all.reverse().filter((n) => n <= (from ?? 9) && n > (to ?? -1));
    return inside.filter((_, place) => place % Math.abs(by ?? 1) === 0);
  });
  const { script } = await graphOf(
    `${JSON.stringify(cases)}.forEach((args, index) => { try { source.slice(...args).setOutput(index); } catch {} });`,
  );
  const got = cases.map((_, index) => script!.outputs.find((output) => output.index === index)?.clip);
  expect(await Promise.all(got.map((clip) => (clip ? valuesOf(clip) : [])))).toEqual(expected);
});

test('concat, repeat, named clips and the choice of output', async () => {
  const script = `source.slice(8).concat(clips.source.slice(0, 1), [clips.dark.slice(1, 2)]).repeat(2).setOutput(3);
    source.setOutput(7, clips.source);
    source.setOutput(1);
    clearOutput(1);`;
  const steps = [{ filter: 'std.Invert', as: 'dark' }];
  expect(await valuesOf(await outputOf({ steps, script }))).toEqual([247, 246, 0, 254, 247, 246, 0, 254]);
  const graph = await graphOf({ steps, script, output: 7 });
  expect([graph.output, graph.alpha]).toEqual([graph.steps[0].clip, graph.trimmed]);
  expect(await failureOf({ steps, script, output: 1 })).toBe('Script: It has no output 1, only 3, 7.');
});

test('facts, formats, frames, listings and vsutil', async () => {
  const log = await logOf(
    `console.log(source, source.fps * 2, source.fps.den, { source }, source.format === vs.YUV420P8);
    console.log(source.format.replace({ bitsPerSample: 32, sampleType: FLOAT, subsamplingH: 0 }), GRAYS.colorFamily === GRAY);
    const frame = source.std.PlaneStats().getFrame(2);
    console.log(frame.props.PlaneStatsMax === Math.max(...Array.from({ length: 16 }, (_, y) => frame.getRow(y)).flat()));
    console.log(frame.props._AbsoluteTime, frame.props._DurationDen, [...source.frames()].length, frame.getRow(0, 1).length);
    console.log(core.std.Trim.signature, core.plugins().flatMap((each) => each.functions).length, core.listFunctions().split('\\n').length);
    const { depth, split, join, frame2clip, get_w, get_depth, get_subsampling, iterate, get_peak_value } = vsutil;
    console.log(depth(source, 16, FLOAT).format, join(split(source)).format, get_w(480), get_depth(source), get_subsampling(source));
    console.log(String(frame2clip(frame).getFrame(0).getRow(3)) === String(frame.getRow(3)), iterate(5, (x) => 2 * x, 2), get_peak_value(source));`,
    { source: video },
  );
  const clip = 'Clip 32x16 YUV420P8, 4 frames at 25/1 fps';
  const count = FILTERS.length + SOUND_FILTERS.length + 2;
  expect(log).toEqual([
    `${clip} 50 1 {"source":"${clip}"} true`,
    'YUV422PS true',
    'true',
    '0.08 25 4 16',
    `std.Trim({ clip, first = 0, last?, length? }) ${count} ${count}`,
    'YUV420PH YUV420P8 854 8 420',
    'true 20 255',
  ]);
});

test('FrameEval and ModifyFrame decide frame by frame, and feed each other', async () => {
  const script = `const marked = source.std.PlaneStats().std.ModifyFrame({ selector(n, f) {
      const copy = f.copy();
      copy.props.Odd = f.props.PlaneStatsMax % 2;
      copy.props._FieldBased = 2;
      return copy;
    } });
    const chosen = source.std.FrameEval({ prop_src: marked, eval: (n, f) => (f.props.Odd ? source.std.Invert() : marked) });
    console.log(chosen.getFrame(3).getRow(0), chosen.getFrame(2).props._FieldBased);
    core.std.ModifyFrame({ clip: source, clips: [chosen, source], selector: (n, [a]) => (n < 8 ? a : source.getFrame(0)) }).setOutput();`;
  const graph = await graphOf(script);
  expect(graph.script!.log[0].text).toBe('[252] 2');
  expect(await valuesOf(graph.output)).toEqual([0, 254, 2, 252, 4, 250, 6, 248, 0, 0]);
  using frame = await engine.frame(graph.output, 2);
  expect(frame.props).toMatchObject({ fieldOrder: 'tff', extra: { Odd: 0, PlaneStatsMax: 2 } });
});

test('an edit keeps the clips that it does not change, and limits last as long as their script', async () => {
  const source = counting(10);
  const common = 'const a = source.std.Invert(); a.setOutput(0);';
  const first = await graphOf(`${common} core.maxCacheSize = 5; a.std.Loop().setOutput(1);`, { source });
  expect(first.script!.limits).toEqual({ cacheBytes: 5 * 2 ** 20 });
  expect(warningsOf(first, { version: 1 })).toEqual([expect.stringMatching(/^Script line 1: std.Loop: This repeats/)]);
  const typo = await graphOf(`const const ${common}`, { source, previous: first });
  const second = await graphOf(`${common} console.log(core.maxCacheSize);`, { source, previous: typo });
  expect([second.output === first.output, second.script!.log[0].text]).toEqual([true, '384']);
});

test('a script can lower the number of threads, until the next graph', async () => {
  using wide = new Engine({ threads: 2 });
  const clip = await outputOf('core.numThreads = 1; source.std.Invert().slice(0, 2).setOutput()', { engine: wide });
  expect([wide.threadsInUse, [...(await renderRaw(wide, clip))]]).toEqual([1, [255, 254]]);
  await graphOf({}, { engine: wide });
  expect(wide.threadsInUse).toBe(2);
});

test.each([
  ['\nsource.std.Crop({ lft: 1 })', 'Script line 2: Crop: there is no argument "lft"; did you mean "left"?'],
  ['source.std.Crop({ left: 0 / 0 })', 'Script line 1: Crop: left cannot be NaN.'],
  ['source.std.Trim(1, 2)', 'Trim: name the arguments, as in std.Trim({ clip, first = 0, last?, length? }).'],
  ['source.std.Crp()', 'There is no filter std.Crp; did you mean "Crop"?'],
  ['source.set_output()', 'A clip has no "set_output"; did you mean "setOutput"?'],
  ['source.slice(5, 5)', "slice: no frames would be left of the clip's 10."],
  ['source.setOutput(0, source.slice(1))', 'alpha must be 10 frames of 1x1 GRAY8, got 9 frames of 1x1 GRAY8.'],
  ['clips.sorce', 'No clip or earlier step is called "sorce"; did you mean "source"?'],
  ['source.getFrame(10)', 'getFrame: the frame number must be from 0 to 9, got 10.'],
  ['source.getFrame(0).props.a = 1', 'Change those of frame.copy().'],
  ['\n\nlet x = ;', 'Script line 3: SyntaxError'],
  ['throw "up"', 'Script: up'],
  ['source', 'Script: It has no output.'],
  [
    'source.std.FrameEval({ eval(n) {\nreturn n < 9 ? source : oops } }).setOutput()',
    'line 2, frame 9: ReferenceError',
  ],
  [
    '\nsource.std.FrameEval({ eval: (n) => n ? source : 1 }).setOutput()',
    'line 2, frame 0: FrameEval: the function must return a clip.',
  ],
  ['const a = source.std.FrameEval({ eval: () => a }); a.setOutput()', 'do not depend on its own result'],
  ['const a = source.std.FrameEval({ eval: (n) => a.getFrame(n) }); a.setOutput()', 'Pass that clip as prop_src.'],
  [
    'source.std.ModifyFrame({ selector(n, f) { f = f.copy(); f.props._FieldBased = 3; return f } }).setOutput()',
    '_FieldBased must be 0, 1 or 2, got 3.',
  ],
])('%j is explained', async (script, message) => {
  expect(await failureOf(script)).toContain(message);
});
