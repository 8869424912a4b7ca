import { afterAll, describe, expect, test } from 'vitest';
import { jitter } from '../../src/diagnose/jitter.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { crop } from '../../src/filters/std/crop.ts';
import { convolution } from '../../src/filters/std/pixel/convolution.ts';
import { trim } from '../../src/filters/std/trim.ts';
import { fixJitter } from '../../src/filters/steady/fix-jitter.ts';
import { difference, renderRaw, samplesOf } from '../support/clips.ts';
import { command } from '../support/command.ts';
import { painted, type Painter, withBorders } from '../support/damage/colour.ts';
import { withNoise } from '../support/damage/noise.ts';
import {
  interlaced,
  panned,
  roughRows,
  scenery,
  wavyRows,
  withBlackSide,
  withJitter,
} from '../support/damage/steady.ts';
import { examined } from '../support/findings.ts';
import { hasShared, shared } from '../support/shared.ts';

const engine = new Engine({ threads: 1 });
afterAll(() => engine[Symbol.dispose]());

const SIZE = { width: 192, height: 128, frames: 12 };
const pan = panned(scenery(), 1.7, 0.6);
/** FFmpeg's best filters gain up to 2 dB, and the repair must be 4 dB above them. */
const GAIN = 6;

async function psnr(a: Clip, b: Clip): Promise<number> {
  const inner = async (clip: Clip) => samplesOf(clip, await renderRaw(engine, crop({ clip, left: 16, right: 16 })));
  return difference(await inner(a), await inner(b)).psnr;
}

const gain = async (clean: Clip, damaged: Clip, fixed: Clip) =>
  (await psnr(clean, fixed)) - (await psnr(clean, damaged));

describe('jitter is found for sure, and taken out', () => {
  test.each([
    ['from row to row', roughRows(1.5, 0), 'YUV420P8'],
    ['that drifts down the picture', roughRows(1, 0.8), 'YUV411P8'],
    ['of half a pixel', roughRows(0.5, 0.3), 'GRAY16'],
    ['in slow waves', wavyRows(2, 50, 2), 'YUV422P10'],
  ])('%s', async (_, shift, format) => {
    const [clean, damaged] = [pan, withJitter(pan, shift)].map((paint) => painted(paint, { ...SIZE, format }));
    const { found, fixed } = await examined(engine, jitter, damaged);
    expect(found?.sure).toBe(true);
    expect(await gain(clean, damaged, fixed!)).toBeGreaterThan(GAIN);
  });

  test('on noisy interlaced tape', async () => {
    const options = { ...SIZE, frames: 20, format: 'YUV422P8', props: { fieldOrder: 'tff' as const } };
    const tape = interlaced(panned(scenery(), 5));
    const [clean, damaged] = [tape, withJitter(tape, roughRows(2, 0.5))].map((paint) =>
      withNoise(painted(paint, options), { deviation: [2, 1], along: [0.5, 0.9] }),
    );
    const { found, fixed } = await examined(engine, jitter, damaged);
    expect(found?.sure).toBe(true);
    expect(await gain(clean, damaged, fixed!)).toBeGreaterThan(GAIN);
  });

  test('where a wave is so slow that only the black edge tells it from motion', async () => {
    const tape = withBlackSide(pan, 8);
    const [clean, damaged] = [tape, withJitter(tape, wavyRows(2, 60, -0.15))].map((paint) => painted(paint, SIZE));
    const { found, fixed } = await examined(engine, jitter, damaged);
    expect(found?.sure).toBe(true);
    expect(await gain(clean, damaged, fixed!)).toBeGreaterThan(GAIN);
  });
});

test('rows are sharpened only where they are smeared sideways', async () => {
  const sharp = withNoise(painted(withJitter(pan, roughRows(1.5, 0.7)), SIZE), { deviation: [8, 0] });
  const smeared = convolution({ clip: sharp, matrix: [1, 8, 28, 56, 70, 56, 28, 8, 1], mode: 'h' });
  const [kept, tightened] = await Promise.all([sharp, smeared].map((clip) => examined(engine, jitter, clip)));
  expect([kept, tightened].map(({ found }) => found?.steps?.[0].args)).toEqual([undefined, { sharpen: true }]);
  const clean = painted(pan, SIZE);
  expect(await psnr(clean, tightened.fixed!)).toBeGreaterThan(await psnr(clean, fixJitter({ clip: smeared })));
});

test('a straight black side that was drawn on later does not hold the rows back', async () => {
  const [clean, damaged] = [pan, withJitter(pan, roughRows(1.5, 0.7))].map((paint) =>
    painted(withBorders(paint, { left: 8 }), SIZE),
  );
  expect(await gain(clean, damaged, fixJitter({ clip: damaged }))).toBeGreaterThan(GAIN);
});

test.each<[string, Painter]>([
  ['a pan', pan],
  ['a pan that stops and starts', (x, y, n) => pan(x, y, 3 * Math.floor(n / 2))],
  ['ground that passes faster than the sky', (x, y, n) => pan(x + (n * y) / 30, y, 0)],
  ['a dark bent thing at the side', (x, y, n) => withBlackSide(pan, 8 + 2 * Math.sin((y + 0.6 * n) / 9))(x, y, n)],
])('%s is not jitter', async (_, paint) => {
  const clip = withNoise(painted(paint, SIZE), { deviation: [3, 2] });
  expect((await examined(engine, jitter, clip)).found).toBeUndefined();
  expect(await psnr(clip, fixJitter({ clip }))).toBe(Infinity);
});

test('comb lines are not jitter, whatever the flag says', async () => {
  const clip = painted(interlaced(panned(scenery(), 3)), SIZE);
  expect((await examined(engine, jitter, clip)).found).toBeUndefined();
  expect(await psnr(clip, fixJitter({ clip, scan: 'tff' }))).toBe(Infinity);
});

test('a clean scene after a wobbly one is left alone', async () => {
  const [wobbly, next] = [withJitter(pan, roughRows(2, 0.5)), scenery(2)];
  const clip = painted((x, y, n) => (n < 8 ? wobbly : next)(x, y, n), SIZE);
  expect(await psnr(trim({ clip, first: 8 }), trim({ clip: fixJitter({ clip }), first: 8 }))).toBe(Infinity);
});

test.skipIf(!hasShared)("on the tape of another's simulator, jitter and late colour are sure", async () => {
  const { stdout } = await command(['diagnose', shared('samples/damage/vhs_simulated_foreman.mkv'), '--json']);
  const { findings } = JSON.parse(stdout) as { findings: { kind: string; sure: boolean }[] };
  const sure = findings.filter(({ sure }) => sure).map(({ kind }) => kind);
  expect(sure).toEqual(expect.arrayContaining(['jitter', 'fields', 'chroma-shift']));
});
