// A YUV clip as it comes back from a composite cable, through a decoder that has only a notch.
import { type Clip, deriveClip } from '../../../src/engine/clip.ts';
import { peakOf } from '../../../src/engine/format.ts';
import { rowSamples } from '../../../src/engine/frame.ts';

export interface CompositeKind {
  readonly standard: 'ntsc' | 'pal';
  /** Samples in a whole line, of which the picture is a part. At 13.5 MHz, NTSC has 858 and PAL 864. */
  readonly line?: number;
  /** A symmetric filter, or a tuned circuit. */
  readonly notch?: 'digital' | 'analogue';
  /** Half of its width, in parts of the carrier's frequency. */
  readonly width?: number;
  /** Whether rows of chroma alternate between the fields. */
  readonly interlaced?: boolean;
}

const STANDARDS = { ntsc: { lines: 525, cycles: 227.5, line: 858 }, pal: { lines: 625, cycles: 283.7516, line: 864 } };

function blurred(row: Float64Array, deviation: number): Float64Array {
  const reach = Math.ceil(3 * deviation);
  const taps = Array.from({ length: 2 * reach + 1 }, (_, tap) => Math.exp(-(((tap - reach) / deviation) ** 2) / 2));
  const total = taps.reduce((a, b) => a + b);
  return row.map((_, x) => {
    let sum = 0;
    for (let tap = 0; tap < taps.length; tap++)
      sum += taps[tap] * row[Math.max(0, Math.min(x + tap - reach, row.length - 1))];
    return sum / total;
  });
}

/** What a resonator lets through, whose pass band is `half` radians to either side of `angle`. */
function resonated(row: Float64Array, angle: number, half: number): Float64Array {
  const [alpha, out] = [Math.tan(half), new Float64Array(row.length)];
  for (let x = 2; x < row.length; x++) {
    out[x] =
      (alpha * (row[x] - row[x - 2]) + 2 * Math.cos(angle) * out[x - 1] - (1 - alpha) * out[x - 2]) / (1 + alpha);
  }
  return out;
}

export function withComposite(
  clip: Clip,
  { standard, notch = 'digital', width = 0.14, interlaced, ...kind }: CompositeKind,
): Clip {
  const { format } = clip;
  const { lines, cycles, line } = { ...STANDARDS[standard], ...kind };
  const angle = (2 * Math.PI * cycles) / line;
  const [grey, across] = [2 ** (format.bits - 1), 2 ** format.subW];
  const chromaRow = (y: number) => (interlaced && format.subH ? ((y >> 2) << 1) | (y & 1) : y >> format.subH);
  const level = (value: number) => Math.max(0, Math.min(Math.round(value), peakOf(format)));
  return deriveClip(clip, {}, async (n, job) => {
    const [source, planes] = [await job.frame(clip, n), job.planes(clip)];
    const sums = [1, 2].map(() => new Float64Array(planes[1].width * planes[1].height).fill(grey));
    for (let y = 0; y < clip.height; y++) {
      const count = lines * n + (y & 1) * ((lines + 1) / 2) + (y >> 1);
      const start = 2 * Math.PI * ((count * cycles) % 1) + 1;
      const sign = standard === 'pal' && count % 2 === 1 ? -1 : 1;
      const luma = Float64Array.from(rowSamples(source.planes[0], format, y));
      const carriers = [
        luma.map((_, x) => 0.853 * Math.sin(start + angle * x)),
        luma.map((_, x) => 1.203 * sign * Math.cos(start + angle * x)),
      ];
      const [u, v] = [1, 2].map((plane) => {
        const samples = rowSamples(source.planes[plane], format, chromaRow(y));
        const at = (x: number) => samples[Math.min(Math.round(x / across), samples.length - 1)] - grey;
        return blurred(
          luma.map((_, x) => (at(x - 0.25) + at(x + 0.25)) / 2),
          1.6 / angle,
        );
      });
      const wire = luma.map((value, x) => value + u[x] * carriers[0][x] + v[x] * carriers[1][x]);
      const coarse = blurred(wire, 4 / angle);
      const varying = wire.map((value, x) => value - coarse[x]);
      const colourOf = (deviation: number) =>
        carriers.map((carrier, plane) =>
          blurred(
            varying.map((value, x) => (2 * value * carrier[x]) / [0.853, 1.203][plane] ** 2),
            deviation,
          ),
        );
      const narrow = colourOf(1.18 / (width * angle));
      const stopped =
        notch === 'digital'
          ? wire.map((_, x) => narrow[0][x] * carriers[0][x] + narrow[1][x] * carriers[1][x])
          : resonated(wire, angle, width * angle);
      rowSamples(planes[0], format, y).set(wire.map((value, x) => level(value - stopped[x])));
      colourOf(3 / angle).forEach((colour, plane) => {
        for (let x = 0; x < planes[1].width; x++)
          sums[plane][chromaRow(y) * planes[1].width + x] += colour[x * across] / 2 ** format.subH;
      });
    }
    sums.forEach((plane, index) => {
      const { width: columns, height } = planes[1];
      for (let y = 0; y < height; y++)
        rowSamples(planes[1 + index], format, y).set(plane.subarray(y * columns, (y + 1) * columns).map(level));
    });
    return { planes, props: source.props };
  });
}
