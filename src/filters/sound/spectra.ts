// The tables that the transforms in wasm/sound/fft.ts need.
import { type Table, table } from '../../engine/kernel.ts';

function bySize(build: (size: number) => Float32Array): (size: number) => Table {
  const tables = new Map<number, Table>();
  return (size) => {
    const known = tables.get(size) ?? table(() => build(size));
    tables.set(size, known);
    return known;
  };
}

/** For a transform of `size` real samples: cosines and then sines, for its complex half and then for itself. */
export const twiddles = bySize((size) => {
  const turns = (period: number, wave: (angle: number) => number) =>
    Array.from({ length: period / 2 }, (_, k) => wave((-2 * Math.PI * k) / period));
  return new Float32Array(
    [size / 2, size].flatMap((period) => [...turns(period, Math.cos), ...turns(period, Math.sin)]),
  );
});

export const hannWindow = bySize((size) =>
  Float32Array.from({ length: size }, (_, n) => Math.sin((Math.PI * (n + 0.5)) / size) ** 2),
);

/** Used on the way there and on the way back, it adds up to 1 where windows overlap by half. */
export const sineWindow = bySize((size) =>
  Float32Array.from({ length: size }, (_, n) => Math.sin((Math.PI * (n + 0.5)) / size)),
);

/** The floats in each half of a spectrum, real and imaginary: `size / 2 + 1` bins, padded to whole vectors. */
export const binsOf = (size: number): number => size / 2 + 4;

/** The power of two that lasts about this long. */
export const sizeFor = (seconds: number, sampleRate: number): number =>
  2 ** Math.max(Math.round(Math.log2(seconds * sampleRate)), 5);
