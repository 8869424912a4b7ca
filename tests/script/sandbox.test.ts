import { expect, test, vi } from 'vitest';
import { counting, engine, failureOf, graphOf, logOf, outputOf, valuesOf } from './support.ts';

const HASTY = { seconds: 0.2 };

test.each([
  [
    '\nfetch("x")',
    'Script line 2: There is no fetch: scripts and plugins run in a sandbox, with no access to the network.',
  ],
  ['source.constructor.constructor("return process")()', 'There is no process'],
  [
    'const all = [];\nfor (;;) all.push(new Uint8Array(2 ** 24));',
    'Script line 2: It was stopped for using more than its 128 MB of memory.',
  ],
  ['try { new Uint8Array(2 ** 28); } catch {} source.setOutput()', '128 MB of memory'],
  ['(function again() { again(); })()', 'Script line 1: Functions call each other too deeply.'],
  ['JSON.stringify = () => "{"; source.getFrame(0)', 'It has changed JSON'],
  ['globalThis.fetch("x")', 'no access to the network'],
  ['import vs from "vapoursynth"', 'A script imports nothing'],
  ['JSON.parse("[".repeat(1e6))', 'too deeply'],
  ['let clip = source; for (;;) clip = clip.std.Reverse();', 'A clip can pass through 1000 filters at most.'],
  ['JSON.stringify = () => `{"op": "frame", "of": {"clip": 99}, "n": 0}`; source.getFrame(0)', 'no longer there'],
])('%j ends in a message', async (script, message) => {
  expect(await failureOf(script, { seconds: 60 })).toContain(message);
});

test.each([
  [
    '\nMath.abs(1); for (;;) try { for (;;); } catch {}',
    /^Script line 2: It was stopped after running for 0.2 seconds/,
  ],
  ['source.setOutput(); (async () => { await 0; for (;;); })()', /stopped after running/],
  ['for (;;) "x".repeat(1e7).indexOf("y");', /stopped after running/],
])('%j runs out of time', async (script, message) => {
  expect(await failureOf(script, HASTY)).toMatch(message);
});

test('a script has no globals of the host, and leaves nothing for the next', async () => {
  const names = ['fetch', 'XMLHttpRequest', 'process', 'require', 'postMessage', 'WebAssembly', 'std', 'os', 'left'];
  const code = `console.log(${JSON.stringify(names)}.filter((name) => name in globalThis), [].left); globalThis.left = Array.prototype.left = 1;`;
  expect([await logOf(code), await logOf(code)]).toEqual([['[] undefined'], ['[] undefined']]);
  expect(await logOf('console.log("a\\x1b[2Jb")')).toEqual(['a[2Jb']);
});

test('a script names no file outside its folder, to read or to write', async () => {
  const readFile = vi.fn(async (name: string) => ({ name, bytes: new Uint8Array() }));
  const source = await outputOf('core.std.BlankClip({ width: 32, height: 32, format: YUV420P8 }).setOutput()');
  for (const args of [
    { ovr: '../a.txt' },
    { ovr: '/a.txt' },
    { ovr: 'C:a.txt' },
    { ovr: '.ssh/a' },
    { output: 'a/../../b' },
  ]) {
    const script = `source.tivtc.TFM({ order: 1, ...${JSON.stringify(args)} }).setOutput()`;
    expect(await failureOf(script, { source, readFile })).toContain('only use files in its own folder');
  }
  expect(readFile).not.toHaveBeenCalled();
  const { script } = await graphOf('source.tivtc.TFM({ order: 1, ovr: "a/b.txt", output: "log.txt" }).setOutput()', {
    source,
    readFile,
  });
  expect([script!.read, script!.files].map((files) => files.map(({ name }) => name))).toEqual([
    ['a/b.txt'],
    ['log.txt'],
  ]);
});

test('a cancelled script stops', async () => {
  const stop = new AbortController();
  const graph = graphOf('console.log("here"); for (;;);', {
    signal: stop.signal,
    onLog: () => stop.abort(),
    seconds: 600,
  });
  await expect(graph).rejects.toMatchObject({ name: 'AbortError' });
});

test('chance and time are the same on every run, in any order, and after the sandbox has been stopped', async () => {
  const script = `const base = Math.random() * 100 + Date.now() + Number(new Date()) + source.getFrame(4).getRow(0)[0];
    source.std.FrameEval({ eval(n) {
      if (n === 9) new Uint8Array(2 ** 28);
      return source.std.BlankClip({ color: Math.floor(base + Math.random() * 100) });
    } }).setOutput(1);
    getOutput(1).clip.slice(0, 9).setOutput(0);
    getOutput(1).clip.slice(8, null, -1).setOutput(2);`;
  const [forwards] = (await graphOf(script)).script!.outputs;
  const [, whole, backwards] = (await graphOf(script)).script!.outputs;
  await expect(engine.frame(whole.clip, 9)).rejects.toThrow('Script line 3, frame 9: It was stopped for using');
  const values = await valuesOf(forwards.clip);
  expect(new Set(values).size).toBeGreaterThan(5);
  expect((await valuesOf(backwards.clip)).reverse()).toEqual(values);
});

test('a per-frame function that never ends fails its frame', async () => {
  const script = 'source.std.FrameEval({ eval(n) {\nfor (;;); } }).setOutput()';
  expect(await failureOf(script, { seconds: 0.5 })).toMatch(/stopped after running/);
});

test('the clips that per-frame functions make are dropped, and sandboxes that gave up their thread come back', async () => {
  const script = 'source.std.FrameEval({ eval: () => source.std.Invert().std.Invert().std.Invert() }).setOutput()';
  const graphs = [];
  for (let count = 0; count < 7; count++) graphs.push(await graphOf(script, { source: counting(70) }));
  expect((await valuesOf(graphs[0].output)).slice(0, 3)).toEqual([255, 254, 253]);
  expect(graphs[0].script!.made.by.clips.size).toBeLessThan(100);
});
