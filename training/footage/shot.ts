// A made-up shot: layers of pictures that pan, shake, zoom, bend and hide each other, with blur, fades and grain.
import { SIDE } from './pictures.ts';
import { gaussian, type Random } from '../lib/random.ts';
import { randomOverlay } from './overlays.ts';

export const WIDTH = 160;
export const HEIGHT = 128;
export const SHOT_FRAMES = 12;

/** How hard the shots are to follow. */
export interface Style {
  /** The range of a picture's pixels to one of the shot's. */
  readonly scales: readonly [least: number, most: number];
  /** The numbers of things in front of the background, to pick from. */
  readonly things: readonly number[];
  /** The shares of layers that bend, and of shots with black lines at their edges. */
  readonly bending: number;
  readonly edged: number;
  readonly mostGrain: number;
}

const WILD: Style = { scales: [0.55, 1.7], things: [0, 1, 1, 2, 2, 3, 4], bending: 0.45, edged: 0.25, mostGrain: 5 };

/** Where a layer is at some time: a shift, and the change of scale and the angle about the centre. */
type Path = (time: number) => { x: number; y: number; zoom: number; turn: number };

/** A wave that runs through a layer, and bends it. */
interface Ripple {
  readonly size: number;
  readonly across: number;
  readonly down: number;
  readonly speed: number;
  readonly phase: number;
}

interface Layer {
  readonly picture: Uint8Array;
  readonly origin: readonly [x: number, y: number];
  /** Of the picture's pixels to one of the shot's, and its angle. */
  readonly scale: number;
  readonly angle: number;
  readonly gain: number;
  readonly level: number;
  readonly path: Path;
  readonly ripples: readonly [x: Ripple, y: Ripple];
  /** How much the layer covers at a place on it, from 0 to 1. */
  cover(u: number, v: number): number;
}

/** Folds a coordinate into a picture, as between two mirrors. */
function mirror(at: number): number {
  const folded = at & (2 * SIDE - 1);
  return folded < SIDE ? folded : 2 * SIDE - 1 - folded;
}

const cubic = (a: number, b: number, c: number, d: number, t: number): number =>
  b + t * (0.75 * (c - a) + t * (1.5 * a - 2.25 * b + 1.5 * c - 0.75 * d + t * (0.75 * (d - a) + 1.25 * (b - c))));

function sharpRow(picture: Uint8Array, x: number, y: number, t: number): number {
  const row = SIDE * mirror(y);
  return cubic(
    picture[row + mirror(x - 1)],
    picture[row + mirror(x)],
    picture[row + mirror(x + 1)],
    picture[row + mirror(x + 2)],
    t,
  );
}

function sharpSample(picture: Uint8Array, u: number, v: number): number {
  const x = Math.floor(u);
  const y = Math.floor(v);
  const t = u - x;
  return cubic(
    sharpRow(picture, x, y - 1, t),
    sharpRow(picture, x, y, t),
    sharpRow(picture, x, y + 1, t),
    sharpRow(picture, x, y + 2, t),
    v - y,
  );
}

const pixel = (picture: Uint8Array, x: number, y: number): number => picture[SIDE * mirror(y) + mirror(x)];

function softSample(picture: Uint8Array, u: number, v: number): number {
  const x = Math.floor(u);
  const y = Math.floor(v);
  const upper = (x + 1 - u) * pixel(picture, x, y) + (u - x) * pixel(picture, x + 1, y);
  const lower = (x + 1 - u) * pixel(picture, x, y + 1) + (u - x) * pixel(picture, x + 1, y + 1);
  return upper + (v - y) * (lower - upper);
}

/** The more detailed of a few places, since wallpapers are mostly out of focus. */
function randomView(random: Random, pictures: readonly Uint8Array[]): Pick<Layer, 'picture' | 'origin'> {
  const views = Array.from({ length: random.pick([1, 2, 3, 5]) }, () => {
    const [picture, left, top] = [random.pick(pictures), random.below(SIDE), random.below(SIDE)];
    let detail = 0;
    for (let probe = 0; probe < 200; probe++) {
      const [x, y] = [left - 50 + random.below(100), top - 50 + random.below(100)];
      detail += Math.min(Math.abs(pixel(picture, x, y) - pixel(picture, x, y + 1)), 12);
    }
    return { picture, origin: [left, top] as const, detail };
  });
  return views.reduce((a, b) => (b.detail > a.detail ? b : a));
}

function randomPath(random: Random): Path {
  if (random.chance(0.17)) return () => ({ x: 0, y: 0, zoom: 0, turn: 0 });
  const speed = random.chance(0.15) ? random.scale(4, 20) : random.scale(0.15, 5);
  const [dx, dy] = [gaussian(random) * speed, gaussian(random) * speed * random.pick([0, 0.05, 0.2, 0.5, 1])];
  const [across, down] = random.chance(0.06) ? [Math.round(dx), Math.round(dy)] : [dx, dy];
  const [zoom, turn] = [0.5, 0.3].map((share) =>
    random.chance(share) ? gaussian(random) * random.scale(0.001, 0.015) : 0,
  );
  const shake = random.chance(0.55) ? random.scale(0.1, 3) : 0;
  const [shakeX, shakeY] = [0, 1].map(() => {
    const [rate, phase] = [random.between(0.3, 1.6), random.between(0, 7)];
    return (time: number) => shake * Math.sin(rate * time + phase);
  });
  return (time) => ({
    x: across * time + shakeX(time),
    y: down * time + shakeY(time),
    zoom: zoom * time,
    turn: turn * time,
  });
}

function randomRipple(random: Random, bends: boolean): Ripple {
  const wavelength = random.scale(12, 250);
  const [across, down] = [0, 1].map(() => (random.between(0.3, 1) * 2 * Math.PI) / wavelength);
  const size = bends ? wavelength * random.scale(0.004, 0.06) : 0;
  return { size, across, down, speed: random.between(0.1, 0.9), phase: random.between(0, 7) };
}

const clamped = (value: number): number => Math.max(0, Math.min(1, value));

/** A round thing, a bar, a ragged shape cut from another picture, or a dissolve. */
function randomCover(random: Random, pictures: readonly Uint8Array[]): Layer['cover'] {
  const [x, y] = [random.between(-0.5, 0.5) * WIDTH, random.between(-0.5, 0.5) * HEIGHT];
  const [radius, squeeze, sharpness] = [random.scale(6, 60), random.pick([1, 1, 0.5, 2, 0.02]), random.scale(0.4, 1.2)];
  const kind = random.between(0, 1);
  const inside = (u: number, v: number) => radius - Math.sqrt((u - x) ** 2 + (squeeze * (v - y)) ** 2);
  if (kind < 0.5) return (u, v) => clamped(sharpness * inside(u, v));
  if (kind < 0.54) return () => radius / 100;
  const [stencil, scale, sign] = [random.pick(pictures), random.scale(0.3, 1.2), random.pick([-1, 1])];
  const [left, top] = [random.below(SIDE), random.below(SIDE)];
  const threshold = stencil[top * SIDE + left] + sign * 12;
  return (u, v) => {
    const reach = clamped(0.5 * (inside(u, v) + 30));
    return reach && reach * clamped(0.08 * sign * (softSample(stencil, left + scale * u, top + scale * v) - threshold));
  };
}

function randomLayer(
  random: Random,
  pictures: readonly Uint8Array[],
  style: Style,
  cover: Layer['cover'],
  camera: Path,
): Layer {
  const [own, bends, parallax] = [randomPath(random), random.chance(style.bending), random.pick([0, 1, 1, 1.5])];
  const gain = random.scale(0.6, 1.3) * random.pick([1, 1, 1, -1]);
  return {
    ...randomView(random, pictures),
    scale: random.scale(...style.scales),
    angle: random.chance(0.6) ? 0 : random.between(0, 7),
    gain,
    level: 128 - 110 * gain + random.between(-20, 20),
    ripples: [randomRipple(random, bends), randomRipple(random, bends)],
    cover,
    path(time) {
      const [a, b] = [own(time), camera(time)];
      return { ...a, x: a.x + parallax * b.x, y: a.y + parallax * b.y };
    },
  };
}

/** A ripple's displacement is the product of a value for the column and one for the row. */
function waves({ size, across, down, speed, phase }: Ripple, time: number): Float64Array[] {
  return [
    Float64Array.from({ length: WIDTH }, (_, x) => size * Math.sin(across * x + speed * time + phase)),
    Float64Array.from({ length: HEIGHT }, (_, y) => Math.sin(down * y - 0.4 * speed * time + 2 * phase)),
  ];
}

function paint(canvas: Float32Array, layer: Layer, time: number): void {
  const { x: shiftX, y: shiftY, zoom, turn } = layer.path(time);
  const [cos, sin] = [Math.exp(zoom) * Math.cos(turn), Math.exp(zoom) * Math.sin(turn)];
  const [along, aslant] = [layer.scale * Math.cos(layer.angle), layer.scale * Math.sin(layer.angle)];
  const [[columnsX, rowsX], [columnsY, rowsY]] = layer.ripples.map((ripple) => waves(ripple, time));
  const [left, top] = layer.origin;
  for (let y = 0, at = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++, at++) {
      const u = cos * (x - WIDTH / 2) - sin * (y - HEIGHT / 2) + shiftX + columnsX[x] * rowsX[y];
      const v = sin * (x - WIDTH / 2) + cos * (y - HEIGHT / 2) + shiftY + columnsY[x] * rowsY[y];
      const cover = layer.cover(u, v);
      if (cover === 0) continue;
      const sample = sharpSample(layer.picture, left + along * u - aslant * v, top + aslant * u + along * v);
      canvas[at] += cover * (layer.level + layer.gain * sample - canvas[at]);
    }
  }
}

/** The progressive frames of a shot, one after another. */
export function shot(random: Random, pictures: readonly Uint8Array[], style = WILD): Uint8Array {
  const background = randomLayer(
    random,
    pictures,
    style,
    () => 1,
    () => ({ x: 0, y: 0, zoom: 0, turn: 0 }),
  );
  const things = Array.from({ length: random.pick(style.things) }, () =>
    randomLayer(random, pictures, style, randomCover(random, pictures), background.path),
  );
  const shutter = random.chance(0.3) ? [-1, 0, 1].map((step) => step * 0.17) : [0];
  // Film and animation hold each picture for a few fields.
  const hold = random.chance(0.1) ? random.pick([2, 2.5, 3]) : 1;
  const fade = random.chance(0.12) ? random.between(-0.07, 0.07) : 0;
  const grain = random.chance(0.3) ? 0 : random.scale(0.4, style.mostGrain);
  const { levels, covers } = randomOverlay(random, pictures, { width: WIDTH, height: HEIGHT }, style.edged);
  const frames = new Uint8ClampedArray(SHOT_FRAMES * WIDTH * HEIGHT);
  const [canvas, exposure] = [new Float32Array(WIDTH * HEIGHT), new Float32Array(WIDTH * HEIGHT)];
  for (let n = 0; n < SHOT_FRAMES; n++) {
    const time = hold * Math.floor(n / hold) - SHOT_FRAMES / 2;
    exposure.fill(0);
    for (const moment of shutter) {
      for (const layer of [background, ...things]) paint(canvas, layer, time + moment);
      for (let at = 0; at < canvas.length; at++) exposure[at] += canvas[at];
    }
    const gain = (1 + fade * time) / shutter.length;
    for (let at = 0; at < canvas.length; at++) {
      const level = gain * exposure[at];
      frames[n * canvas.length + at] = level + covers[at] * (levels[at] - level) + (grain && grain * gaussian(random));
    }
  }
  return new Uint8Array(frames.buffer);
}
