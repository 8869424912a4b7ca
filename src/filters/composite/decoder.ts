// What is known of the decoder that parted a composite signal into luma and chroma, as measured on its pictures.
import { kernels } from '#kernels/composite';
import type { Clip, Job } from '../../engine/clip.ts';
import type { Frame } from '../../engine/frame.ts';
import { type Measurement, measurement } from '../../engine/measurement.ts';
import { keptFor } from '../../engine/node.ts';
import { median, ramp, sum } from '../../engine/statistics.ts';
import { binsOf, twiddles } from '../sound/spectra.ts';
import { type Carrier, phasesIn } from './phases.ts';
import { described, stored, tapsOf } from './rows.ts';

export interface Decoder extends Carrier {
  /** How far its notch rings, in pixels: the deviation of a Gaussian. */
  readonly ringing: number;
  /** The dots that are there, against those that such a notch would leave. */
  readonly gain: number;
  /** Their root mean square, in 8-bit levels. */
  readonly dots: number;
  /** The carrier's power, against that of the frequencies around it. */
  readonly prominence: number;
  /** From 0 to 1: how surely the notch is symmetric and of the shape assumed, so that it can be undone. */
  readonly undoing: number;
  readonly frame: number;
}

/** Frames that share one measurement, and those of them that it looks at. */
export const GROUP = 16;
const PROBES = [2, 7];
/** In cycles for each pixel: from NTSC at 1440 pixels to PAL at 480. */
const FREQUENCIES = { least: 0.12, most: 0.495 };
/** Columns at either side, where the edge of the picture rings. */
const SIDE = 10;
const LEAST_PROMINENCE = 5;
/** In cycles of the carrier. */
const RINGINGS = [0.35, 0.5, 0.7, 0.95, 1.3, 1.75, 2.4];
/** Further from the carrier than a notch of this ringing, the chroma has lost too much to compare. */
const FIT_BAND = 0.9;
/** The chroma is softer than it was on the wire, by this deviation in cycles, so a notch seems to ring longer. */
const CHROMA_BLUR = 0.64;
const FIT_STEP = 7;
const LEAST_GAIN = 0.2;
/** Composite video has no more rows than this, and scaling it up smears the carrier. */
const SIZES = { leastSide: 32, mostRows: 625, mostColumns: 1536 };

export const mayBeComposite = ({ format, width, height }: Clip): boolean =>
  format.family === 'yuv' &&
  format.sampleType === 'integer' &&
  Math.min(width, height) >= SIZES.leastSide &&
  height <= SIZES.mostRows &&
  width <= SIZES.mostColumns;

/** The filters of a notch: what it stops, the envelope of that, and the dots that it leaves of modulated chroma. */
export function notchOf(
  { frequency, sloping }: Carrier,
  ringing: number,
): Record<'band' | 'around' | 'dots', Float32Array> {
  const reach = 2.25 * ringing;
  const bell = (offset: number) => Math.exp(-((offset / ringing) ** 2) / 2);
  const wave = (offset: number) => Math.cos(2 * Math.PI * frequency * offset);
  const total = (taps: Float32Array) => sum([...taps.subarray(2)]);
  // It passes the carrier whole, and nothing that is flat.
  const area = total(tapsOf(reach, bell));
  const level = total(tapsOf(reach, (offset) => bell(offset) * wave(offset))) / area;
  const peak = total(tapsOf(reach, (offset) => bell(offset) * (wave(offset) - level) * wave(offset)));
  const band = (offset: number) => (bell(offset) * (wave(offset) - level)) / peak;
  const spacing = ringing > 3 ? 2 : 1;
  const envelope = total(tapsOf(reach, bell, spacing));
  return {
    band: tapsOf(reach, band),
    around: tapsOf(reach, (offset) => bell(offset) / envelope, spacing),
    dots: tapsOf(reach, (offset) =>
      sloping ? (offset / ringing) * band(offset) : Number(offset === 0) - band(offset),
    ),
  };
}

/** Where the parabola through three values peaks, from the middle one, which is the highest. */
const summitOf = (before: number, own: number, after: number) =>
  (before - after) / (2 * (before - 2 * own + after) || 1);

/** The strongest narrow line in a spectrum. */
function peakOf(powers: Float32Array, size: number, width: number) {
  const reach = Math.ceil((12 * size) / width);
  let best = { frequency: 0, prominence: 0, power: 0 };
  for (let bin = Math.ceil(FREQUENCIES.least * size); bin < FREQUENCIES.most * size; bin++) {
    const [before, own, after] = powers.subarray(bin - 1, bin + 2);
    const far = Math.min(powers[Math.max(0, bin - (reach >> 2))], powers[Math.min(size / 2, bin + (reach >> 2))]);
    if (own <= before || own < after || own < 1.5 * far) continue;
    const around = median([...powers.subarray(Math.max(0, bin - reach), Math.min(size / 2, bin + reach))]) ?? 0;
    const prominence = own / (around + 1);
    const offset = summitOf(before, own, after);
    if (prominence > best.prominence) best = { frequency: (bin + offset) / size, prominence, power: own - around };
  }
  return best;
}

/** `lopsided` is the power of the carrier at slopes of the chroma, against its power where it is plainest. */
async function carrierIn(job: Job, frames: readonly Frame[]) {
  const { width, format } = frames[0];
  const size = 2 ** Math.ceil(Math.log2(2.5 * width));
  const window = stored(job, new Float32Array(size).fill(1, SIDE, width - SIDE));
  const trials = [false, true].flatMap((sloping) =>
    (format.subH > 0 ? [false, true] : [false]).map((byFields) => ({ sloping, byFields })),
  );
  const found = await Promise.all(
    trials.map(async ({ sloping, byFields }) => {
      const [powers, sums] = [stored(job, new Float32Array(binsOf(size))), job.scratch(4 * 20 * size)];
      const rest = [sloping, sums, size, window, job.address(twiddles(size))] as const;
      await job.run(
        frames.map((frame) => kernels.findCarrier(powers, described(job, frame, { frequency: 0, byFields }), ...rest)),
      );
      return {
        sloping,
        byFields,
        ...peakOf(new Float32Array(job.heap.memory.buffer, powers, binsOf(size)), size, width),
      };
    }),
  );
  const { sloping, frequency } = found.reduce((best, each) => (each.prominence > best.prominence ? each : best));
  const alike = found.filter((each) => each.sloping === sloping && Math.abs(each.frequency - frequency) < 1 / width);
  const best = alike.reduce((most, each) => (each.power > most.power ? each : most));
  const slopes = found.filter((each) => each.sloping && Math.abs(each.frequency - frequency) < 1 / width);
  return { ...best, lopsided: Math.max(0, ...slopes.map(({ power }) => power)) / best.power };
}

/** The notch whose dots take most from the luma. */
async function notchIn(job: Job, frames: readonly Frame[], carrier: Carrier) {
  const ringings = RINGINGS.map((cycles) => cycles / carrier.frequency);
  const totals = stored(job, new Float32Array(2 * ringings.length));
  const near = stored(job, notchOf(carrier, FIT_BAND / carrier.frequency).band);
  for (const frame of frames) {
    const picture = described(job, frame, carrier);
    const { phases } = await phasesIn(job, frame, carrier);
    await job.run(
      ringings.map((ringing, index) =>
        kernels.fitDots(
          totals + 8 * index,
          picture,
          phases,
          stored(job, notchOf(carrier, ringing).dots),
          near,
          FIT_STEP,
        ),
      ),
    );
  }
  const sums = new Float32Array(job.heap.memory.buffer, totals, 2 * ringings.length);
  const pixels = (frames.length * frames[0].width * frames[0].height) / FIT_STEP;
  // A notch passes all that is far from the carrier, and no more.
  const mostGain = carrier.sloping ? 2 : 1;
  const fits = ringings.map((ringing, index) => {
    const [shared, power] = sums.subarray(2 * index);
    const ratio = shared / (power || 1);
    const gain = Math.min(ratio, mostGain);
    const taken = gain * (2 * shared - gain * power);
    return {
      ringing,
      ratio,
      taken,
      dots: Math.sqrt(Math.max(0, taken) / pixels),
    };
  });
  const best = fits.reduce((most, each) => (each.taken > most.taken ? each : most));
  const [before, after] = [-1, 1].map((side) => fits.at(Math.max(0, fits.indexOf(best) + side)) ?? best);
  const between = [before, after].includes(best) ? 0 : summitOf(before.taken, best.taken, after.taken);
  const seeming = best.ringing * (after.ringing / before.ringing) ** (between / 2);
  return {
    ringing: Math.sqrt(Math.max(seeming ** 2 - (CHROMA_BLUR / carrier.frequency) ** 2, seeming ** 2 / 2)),
    gain: Math.min(best.ratio + Math.abs(between) * ((between < 0 ? before : after).ratio - best.ratio), mostGain),
    dots: best.dots,
  };
}

/** For each group of frames, if its pictures show a carrier. The clip must pass `mayBeComposite`. */
export const decodersOf = (clip: Clip): Measurement<Decoder | undefined> =>
  keptFor(clip, ['composite decoders'], () =>
    measurement({ inputs: [clip], length: Math.ceil(clip.numFrames / GROUP) }, async (group, job) => {
      const numbers = [...new Set(PROBES.map((offset) => Math.min(group * GROUP + offset, clip.numFrames - 1)))];
      const frames = await Promise.all(numbers.map((n) => job.frame(clip, n)));
      const carrier = await carrierIn(job, frames);
      if (carrier.prominence < LEAST_PROMINENCE) return undefined;
      const { ringing, gain, dots } = await notchIn(job, frames, carrier);

      const undoing =
        ramp(gain, 0.6, 0.85) * ramp(carrier.lopsided, 1.2, 0.6) * ramp(ringing * carrier.frequency, 0.4, 0.55);
      return gain < LEAST_GAIN ? undefined : { ...carrier, undoing, ringing, gain, dots, frame: numbers[0] };
    }),
  );
