// Takes the dots out of the luma, and puts back the detail that the decoder's notch took with them.
// Two rows that share their chroma are worked on together, as a pair.
import { sumOf } from '../lib/floats';
import { detail, filter, loadChroma, loadLuma, modulate, Picture, rowOf, startOf, storeLevels } from './rows';

const U = 2;
const V = 3;
const RAINBOW_U = 4;
const RAINBOW_V = 5;
const WIRE = 6;
const SPARE = 7;
const WEIGHTS = 8;
const TOTALS = 9;
// Each of these is followed by the same for a pair's second row.
const SOURCE = 10;
const NOTCHED = 12;
const FIRST_GUESS = 14;
const RESULT = 16;

/** The rounds of `fillNotch`, the energy below which a place counts as flat, and how much a slope adds to the energy. */
const ROUNDS = 2;
const FLAT: f32 = 6;
const SLOPE_SHARE: f32 = 0.018;
/** How far the rainbows are believed. Some of what passes for them is colour. */
const TRUST: f32 = 0.5;

/** `a` and so much of `b`. */
function mix(target: usize, a: usize, b: usize, share: f32, bytes: usize): void {
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(target + x, f32x4.add(v128.load(a + x), f32x4.mul(v128.load(b + x), f32x4.splat(share))));
  }
}


@inline
function energyAt(at: usize): v128 {
  const fine = detail(at, 4);
  const slope = f32x4.sub(v128.load(at + 4), v128.load(at - 4));
  return f32x4.add(f32x4.mul(fine, fine), f32x4.mul(f32x4.mul(slope, slope), f32x4.splat(SLOPE_SHARE)));
}

/** Weighs each place by how flat the pair is there. */
function weighFlatness(picture: Picture, last: i32): void {
  const bytes = picture.bytes;
  const first = rowOf(picture, RESULT);
  const second = rowOf(picture, RESULT + last);
  const energy = rowOf(picture, SPARE);
  const weights = rowOf(picture, WEIGHTS);
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(energy + x, f32x4.mul(f32x4.add(energyAt(first + x), energyAt(second + x)), f32x4.splat(0.5)));
  }
  for (let x: usize = 0; x < bytes; x += 16) {
    const beside = f32x4.mul(f32x4.add(v128.load(energy + x - 4), v128.load(energy + x + 4)), f32x4.splat(0.25));
    const nearby = f32x4.add(f32x4.add(v128.load(energy + x), beside), f32x4.splat(FLAT));
    v128.store(weights + x, f32x4.div(f32x4.splat(1), f32x4.mul(nearby, nearby)));
  }
}

/**
 * A notch spreads each edge into ripples at the carrier's frequency. They show where the picture is otherwise flat,
 * and what cancels them there is what the edge lost. `pull` is how much of that to add.
 */
function fillNotch(picture: Picture, member: i32, band: usize, pull: f32): void {
  const bytes = picture.bytes;
  const result = rowOf(picture, RESULT + member);
  const weights = rowOf(picture, WEIGHTS);
  const totals = rowOf(picture, TOTALS);
  const spare = rowOf(picture, SPARE);
  const ripples = rowOf(picture, WIRE);
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(spare + x, f32x4.mul(v128.load(weights + x), detail(result + x, 4)));
  }
  filter(ripples, spare, bytes, band);
  for (let x: usize = 0; x < bytes; x += 16) {
    const mean = f32x4.div(v128.load(ripples + x), v128.load(totals + x));
    v128.store(spare + x, f32x4.sub(v128.load(result + x), f32x4.mul(mean, f32x4.splat(pull))));
  }
  filter(ripples, spare, bytes, band);
  mix(result, rowOf(picture, NOTCHED + member), ripples, 1, bytes);
}

/** From -1, where two rows' carriers are opposite, to 1, where they are the same. */
function likenessOf(first: usize, second: usize): f32 {
  const a = v128.load(first);
  return sumOf(f32x4.mul(a, v128.load(second))) / sumOf(f32x4.mul(a, a));
}

/** The part of a row's detail that shows in the pair's chroma. Under opposite carriers, that is how the rows differ. */
@inline
function shown(own: v128, other: v128, likeness: f32): v128 {
  return f32x4.mul(f32x4.add(own, f32x4.mul(other, f32x4.splat(likeness))), f32x4.splat(0.5));
}

/** The rainbows were the luma's own detail. What they do not show is guessed from what the notch let through. */
function guessFromRainbows(picture: Picture, member: i32, last: i32, phases: usize, likeness: f32, band: usize): void {
  const bytes = picture.bytes;
  const notched = rowOf(picture, NOTCHED + member);
  const other = rowOf(picture, NOTCHED + last - member);
  const spare = rowOf(picture, SPARE);
  const guess = rowOf(picture, FIRST_GUESS + member);
  modulate(spare, picture, rowOf(picture, RAINBOW_U), rowOf(picture, RAINBOW_V), phases);
  for (let x: usize = 0; x < bytes; x += 16) {
    const own = v128.load(notched + x);
    v128.store(spare + x, f32x4.add(v128.load(spare + x), f32x4.sub(own, shown(own, v128.load(other + x), likeness))));
  }
  filter(guess, spare, bytes, band);
  mix(guess, notched, guess, 1, bytes);
  memory.copy(rowOf(picture, RESULT + member), guess, bytes);
}

/** Takes the result back towards what the rainbows showed. */
function holdToRainbows(picture: Picture, last: i32, likeness: f32): void {
  const first = rowOf(picture, RESULT);
  const second = rowOf(picture, RESULT + last);
  const firstGuess = rowOf(picture, FIRST_GUESS);
  const secondGuess = rowOf(picture, FIRST_GUESS + last);
  for (let x: usize = 0, bytes = picture.bytes; x < bytes; x += 16) {
    const a = v128.load(first + x);
    const b = v128.load(second + x);
    const backA = f32x4.mul(f32x4.sub(v128.load(firstGuess + x), a), f32x4.splat(TRUST));
    const backB = f32x4.mul(f32x4.sub(v128.load(secondGuess + x), b), f32x4.splat(TRUST));
    v128.store(first + x, f32x4.add(a, shown(backA, backB, likeness)));
    v128.store(second + x, f32x4.add(b, shown(backB, backA, likeness)));
  }
}

/** What lay beyond the picture rang into it, and is not known. The outer two thirds of the `edge` stay. */
function fadeAtEnds(row: usize, source: usize, width: i32, edge: i32): void {
  for (let x = 0; x < 2 * edge; x++) {
    const inward = x >> 1;
    const at = 4 * (x & 1 ? width - 1 - inward : inward);
    const share = max<f32>(0, (3 * <f32>inward) / <f32>edge - 2);
    store<f32>(row + at, load<f32>(source + at) + share * (load<f32>(row + at) - load<f32>(source + at)));
  }
}

function storeLuma(target: usize, picture: Picture, member: i32, filling: f32, edge: i32): void {
  const row = rowOf(picture, NOTCHED + member);
  if (filling > 0) {
    mix(row, row, row, -filling, picture.bytes);
    mix(row, row, rowOf(picture, RESULT + member), filling, picture.bytes);
  }
  fadeAtEnds(startOf(row), startOf(rowOf(picture, SOURCE + member)), picture.width, edge);
  for (let x = 0, width = picture.width, bits = picture.bits; x < width; x += 4) {
    storeLevels(target, x, bits, v128.load(startOf(row) + 4 * x));
  }
}

/**
 * Writes the pairs that begin from `top` to `bottom`. `cleared` is the same picture with its rainbows gone. `dots` are
 * the taps that make dots of modulated chroma. `band` passes what the notch stops, and `around` is its envelope.
 * `filling` is how much of the lost detail to put back.
 */
export function clearLuma(
  target: usize,
  stride: usize,
  address: usize,
  cleared: usize,
  phases: usize,
  dots: usize,
  band: usize,
  around: usize,
  pull: f32,
  removing: f32,
  filling: f32,
  edge: i32,
  top: i32,
  bottom: i32,
): void {
  const picture = changetype<Picture>(address);
  const bytes = picture.bytes;
  const u = rowOf(picture, U);
  const v = rowOf(picture, V);
  const wire = rowOf(picture, WIRE);
  const spare = rowOf(picture, SPARE);
  const apart = picture.subH === 0 ? 0 : picture.byFields ? 2 : 1;
  for (let y = top; y < bottom; y++) {
    if (y & apart) continue;
    // A row that has chroma of its own is a pair's first and last.
    const last = <i32>(apart > 0 && y + apart < picture.height);
    loadChroma(u, v, changetype<Picture>(cleared), y);
    for (let member = 0; member <= last; member++) {
      const source = rowOf(picture, SOURCE + member);
      loadLuma(source, picture, y + member * apart);
      modulate(wire, picture, u, v, phases + 16 * (y + member * apart));
      filter(spare, wire, bytes, dots);
      mix(rowOf(picture, NOTCHED + member), source, spare, -removing, bytes);
    }
    if (filling > 0) {
      const likeness = likenessOf(phases + 16 * y, phases + 16 * (y + last * apart));
      loadChroma(wire, spare, picture, y);
      mix(rowOf(picture, RAINBOW_U), wire, u, -1, bytes);
      mix(rowOf(picture, RAINBOW_V), spare, v, -1, bytes);
      for (let member = 0; member <= last; member++) {
        guessFromRainbows(picture, member, last, phases + 16 * (y + member * apart), likeness, band);
      }
      for (let round = 0; round < ROUNDS; round++) {
        weighFlatness(picture, last);
        filter(rowOf(picture, TOTALS), rowOf(picture, WEIGHTS), bytes, around);
        for (let member = 0; member <= last; member++) fillNotch(picture, member, band, pull);
        holdToRainbows(picture, last, likeness);
      }
    }
    for (let member = 0; member <= last; member++) {
      storeLuma(target + (y + member * apart) * stride, picture, member, filling, edge);
    }
  }
}
