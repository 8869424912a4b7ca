// Only luma is measured, so the chroma of these clips can say which place in the scenery each pixel shows.
import { afterAll, expect, test } from 'vitest';
import { shake } from '../../src/diagnose/shake.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import type { FrameProps } from '../../src/engine/props.ts';
import { rational } from '../../src/engine/rational.ts';
import { sum } from '../../src/engine/statistics.ts';
import { stabilise } from '../../src/filters/steady/stabilise.ts';
import { rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { painted } from '../support/damage/colour.ts';
import { scenery, shakyCamera } from '../support/damage/steady.ts';
import { examined } from '../support/findings.ts';

const engine = new Engine({ threads: 1 });
afterAll(() => engine[Symbol.dispose]());

const [WIDTH, HEIGHT] = [192, 144];
const AREA = WIDTH * HEIGHT;
const [ORIGIN, STEPS] = [8192, 128];
const [background, subject] = [scenery(), scenery(2)];
const trembling = shakyCamera(2, 0.006, [WIDTH / 2, HEIGHT / 2]);

type Camera = (x: number, y: number, n: number) => readonly [number, number];
type Scene = (x: number, y: number, n: number) => number;

const still: Scene = (x, y) => background(x, y, 0)[1];

function filmed(camera: Camera, { frames = 24, scene = still, props = {} as Partial<FrameProps> } = {}): Clip {
  const samples = new Uint16Array(3 * AREA * frames);
  for (let index = 0; index < AREA * frames; index++) {
    const [n, row] = [Math.floor(index / AREA), Math.floor(index / WIDTH) % HEIGHT];
    const time = props.fieldOrder ? n + ((row + (props.fieldOrder === 'bff' ? 1 : 0)) % 2) / 2 : n;
    const [x, y] = camera(index % WIDTH, row, time);
    const at = index + 2 * AREA * n;
    [samples[at], samples[at + AREA], samples[at + 2 * AREA]] = [
      60000 * scene(x, y, time),
      ORIGIN + STEPS * x,
      ORIGIN + STEPS * y,
    ];
  }
  return rawClip(shapeOf('YUV444P16', WIDTH, HEIGHT), new Uint8Array(samples.buffer), props);
}

/** Gives, for a pixel, the x (0) or y (1) of what it shows in each frame. */
async function placesIn(clip: Clip) {
  const samples = samplesOf(clip, await renderRaw(engine, clip));
  return (column: number, row: number, axis: number) =>
    Array.from(
      { length: clip.numFrames },
      (_, n) => (samples[(3 * n + 1 + axis) * AREA + row * WIDTH + column] - ORIGIN) / STEPS,
    );
}

type Places = Awaited<ReturnType<typeof placesIn>>;

const changes = (series: readonly number[]) => series.slice(1).map((value, index) => value - series[index]);
const rms = (series: readonly number[]) => Math.sqrt(sum(series.map((value) => value ** 2)) / series.length);
const range = (series: readonly number[]) => Math.max(...series) - Math.min(...series);
const cornerTracks = (places: Places) => [0, 1].flatMap((axis) => [places(20, 20, axis), places(170, 121, axis)]);

/** How much the speed of two corners changes from frame to frame. It is about 5 pixels as filmed. */
const unsteadiness = (places: Places) => rms(cornerTracks(places).flatMap((track) => changes(changes(track))));

function zooms(places: Places): number[] {
  const left = places(20, 72, 0);
  return places(170, 72, 0).map((right, n) => 150 / (right - left[n]));
}

test('shake is offered, and goes with its roll, while the pan stays', async () => {
  const { found, fixed } = await examined(
    engine,
    shake,
    filmed((x, y, n) => trembling(x + 3 * n, y, n)),
  );
  expect(found?.sure).toBe(false);
  expect([fixed!.width, fixed!.height, fixed!.numFrames]).toEqual([WIDTH, HEIGHT, 24]);
  const places = await placesIn(fixed!);
  expect(unsteadiness(places)).toBeLessThan(0.3);
  expect(sum(changes(places(96, 72, 0))) / 23).toBeCloseTo(3, 0);
});

test('the zoom hides every edge, is no more than that takes, and does not pump', async () => {
  const places = await placesIn(stabilise({ clip: filmed(trembling, { frames: 60 }) }));
  // Beyond the source's edge a pixel would show what its neighbour does.
  for (const [column, row] of [0, WIDTH - 2].flatMap((column) => [0, HEIGHT - 2].map((row) => [column, row]))) {
    const steps = [0, 1].flatMap((axis) => {
      const own = places(column, row, axis);
      return places(column + 1 - axis, row + axis, axis).map((next, n) => next - own[n]);
    });
    expect(Math.min(...steps)).toBeGreaterThan(0.5);
  }
  const found = zooms(places);
  // Three deviations of the shift and of the roll.
  expect(Math.max(...found)).toBeLessThan(1 + (3 * (2 + 0.006 * 96)) / 72);
  expect(Math.max(...changes(found).map(Math.abs))).toBeLessThan(0.001);
});

test('the zoom stays within its limit', async () => {
  const places = await placesIn(stabilise({ clip: filmed(trembling, { frames: 8 }), max_zoom: 2 }));
  expect(Math.max(...zooms(places))).toBeCloseTo(1.02, 3);
});

test('a tripod holds a drifting camera still', async () => {
  const clip = filmed((x, y, n) => trembling(x + 4 * Math.sin(n / 6), y, n));
  const tracks = cornerTracks(await placesIn(stabilise({ clip, tripod: true })));
  expect(Math.max(...tracks.map(range))).toBeLessThan(1);
});

test.each<[string, Scene]>([
  [
    'dances in a third of the picture',
    (x, y, n) => {
      const [across, down] = [x - 96 - 5 * Math.sin(2 * n), y - 72 - 4 * Math.cos(1.3 * n)];
      return Math.abs(across) < 54 && Math.abs(down) < 44 ? subject(across, down, n)[1] : still(x, y, n);
    },
  ],
  ['drives past and fills it', (x, y, n) => (x < 8 * n ? subject(x - 8 * n, y, n)[1] : still(x, y, n))],
])('a subject that %s does not drag the camera', async (_, scene) => {
  const places = await placesIn(stabilise({ clip: filmed(trembling, { scene }) }));
  expect(unsteadiness(places)).toBeLessThan(0.5);
  expect(Math.abs(sum(changes(places(96, 72, 0))))).toBeLessThan(5);
});

test('both fields are steadied, and stay in line with each other, where pixels are not square too', async () => {
  const wide: Camera = (x, y, n) => trembling(1.25 * x - 24, y, n);
  const clip = filmed(wide, { frames: 16, props: { fieldOrder: 'bff', sar: rational(5, 4) } });
  const places = await placesIn(stabilise({ clip }));
  expect(unsteadiness(places)).toBeLessThan(0.4);
  const [top, bottom] = [72, 73].map((row) => places(96, row, 1));
  expect(rms(bottom.map((y, n) => y - top[n] - 1))).toBeLessThan(0.3);
});

test('a smooth pan is left alone, after a shaky scene too', async () => {
  const paint = (x: number, y: number, n: number) =>
    n < 8 ? subject(...trembling(x, y, n), n).map((level) => level / 2) : background(x + 2.6 * n, y, n);
  const clip = painted(paint, { width: WIDTH, height: HEIGHT, frames: 20 });
  const [before, after] = await Promise.all([clip, stabilise({ clip })].map((each) => renderRaw(engine, each)));
  const cut = 8 * 1.5 * AREA;
  expect(after.subarray(0, cut).equals(before.subarray(0, cut))).toBe(false);
  expect(after.subarray(cut).equals(before.subarray(cut))).toBe(true);
});

test.each<[string, Camera]>([
  ['a smooth pan', (x, y, n) => [x + 0.1 * n * n, y]],
  ['the judder of repeated frames', (x, y, n) => [x + 6 * (n >> 1), y]],
])('%s is no shake', async (_, camera) => {
  expect((await examined(engine, shake, filmed(camera, { frames: 12 }))).found).toBeUndefined();
});
