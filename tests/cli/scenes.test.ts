// The command, a script and the library find the same scenes.
import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { deriveClip } from '../../src/engine/clip.ts';
import { sceneChangesOf } from '../../src/filters/scene-changes.ts';
import { engine, failureOf, logOf } from '../script/support.ts';
import { rawClip, shapeOf } from '../support/clips.ts';
import { command } from '../support/command.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const SHOTS = 'testsrc2=s=64x36:d=0.4[a];smptebars=s=64x36:d=0.6[b];testsrc=s=64x36:d=0.4[c];[a][b][c]concat=n=3';
const shots = (...output: string[]) => ffmpeg(['-filter_complex', SHOTS, '-pix_fmt', 'yuv420p', ...output]);
const scenes = (...args: string[]) => command(['scenes', ...args], folder.root);

beforeAll(() => void shots('-c:v', 'ffv1', folder.path('tape.mkv')));
afterAll(folder.remove);

test('the command lists every scene, as text and as JSON', async () => {
  expect((await scenes('tape.mkv')).stdout.trim().split('\n')).toEqual([
    '00:00:00.000  frames 0 to 9',
    '00:00:00.400  frames 10 to 24',
    '00:00:01.000  frames 25 to 34',
  ]);
  expect(JSON.parse((await scenes('tape.mkv', '--json')).stdout)).toEqual({
    file: 'tape.mkv',
    scenes: [
      { first: 0, last: 9, start: 0, end: 0.4 },
      { first: 10, last: 24, start: 0.4, end: 1 },
      { first: 25, last: 34, start: 1, end: 1.4 },
    ],
  });
});

test.each(['missing.mkv', 'notes.mkv', 'tone.wav'])('the command says what is wrong with %s', async (name) => {
  writeFileSync(folder.path('notes.mkv'), 'Not a video.');
  if (name === 'tone.wav') ffmpeg(['-f', 'lavfi', '-i', 'sine=d=0.1', folder.path(name)]);
  expect(await scenes(name)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(name) });
});

test('a script gets the changes of any clip, and a clip is read only once for everyone', async () => {
  const raw = rawClip(shapeOf('YUV420P8', 64, 36), shots('-f', 'rawvideo', '-'));
  let reads = 0;
  const source = deriveClip(raw, {}, (n, job) => (reads++, job.frame(raw, n)));
  const script = (clip: string) => logOf(`console.log(${clip}.sceneChanges().join())`, { source });
  expect(await script('source.slice(4)')).toEqual(['6,21']);
  expect(await script('source.slice(0, 1)')).toEqual(['']);
  expect(await script('source')).toEqual(['10,25']);
  expect(sceneChangesOf(source).known).toEqual([10, 25]);
  engine.clearCache();
  reads = 0;
  expect([await script('source'), reads]).toEqual([['10,25'], 0]);
});

test('a per-frame function cannot wait for the scenes of a clip that another one makes', async () => {
  const script = `const inner = source.std.FrameEval({ eval: () => source });
    source.std.FrameEval({ eval: () => (inner.sceneChanges(), source) }).setOutput();`;
  expect(await failureOf(script)).toContain('sceneChanges: a per-frame function cannot read a clip');
});
