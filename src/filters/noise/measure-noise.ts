// The spectrum of a clip's noise. Flat blocks show it, but so does fine texture; what differs from the moved
// neighbours shows it, but so does motion that was not followed. Each can only be too high, so the lower is taken.
import type { Clip, Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import { type Measurement, measurement } from '../../engine/measurement.ts';
import { keptFor } from '../../engine/node.ts';
import { quantile, sum } from '../../engine/statistics.ts';
import { widened } from '../motion/pictures.ts';
import { cutsOf, sceneWithin } from '../repair/scenes.ts';
import { neighboursOf } from './neighbours.ts';
import { FREQUENCIES, LEVEL, type Place, placesAcross, SIDE, spectraAt, type Spectrum } from './spectra.ts';

export interface Noise {
  /** Of each plane. */
  readonly spectra: readonly Spectrum[];
  /** False if there was no other frame to tell it from texture by. */
  readonly compared: boolean;
}

const MOST_BLOCKS = 1000;
/** The blocks that are taken for noise alone, by their rank. The very quietest may be a caption or a logo. */
const QUIET = { from: 0.04, typical: 0.12, to: 0.34 };
/** Where flat blocks are few, those with this many times the typical energy have detail, whatever their rank. */
const BUSY = 2;
/** Black bars and clipped whites have less noise than the picture. */
const EXPOSED = { from: 20, to: 250 };
/** A deinterlacer or a codec carries noise over to the next frames, but hardly this far. */
const FAR = 3;
/** Vectors follow the noise a little, which hides some of it. */
const HIDDEN = 1.1;
/** One frame in this many is measured. */
const EVERY = 4;

const HALVES = [0, 1].map((half) =>
  Array.from({ length: FREQUENCIES - 1 }, (_, index) => index + 1).filter((at) => ((at >> 3) + at) % 2 === half),
);

/** The mean of `a * b` in the quiet blocks. One half of the frequencies picks those for the other, or luck would. */
function quietProducts(a: Float32Array, b: Float32Array): number[] {
  const count = a.length / FREQUENCIES;
  const means = new Array<number>(FREQUENCIES).fill(0);
  const energies = new Float32Array(count);
  for (const [half, judged] of HALVES.entries()) {
    for (let block = 0, start = 0; block < count; block++, start += FREQUENCIES) {
      let energy = 0;
      for (const at of judged) energy += a[start + at] * a[start + at] + b[start + at] * b[start + at];
      energies[block] = energy;
    }
    const sorted = energies.toSorted();
    const [least, typical, last] = [QUIET.from, QUIET.typical, QUIET.to].map((rank) => quantile(sorted, rank));
    const most = Math.min(last, BUSY * typical);
    const quiet = [...energies.keys()].filter((block) => energies[block] >= least && energies[block] <= most);
    for (const at of HALVES[1 - half]) {
      let total = 0;
      for (const block of quiet) total += a[FREQUENCIES * block + at] * b[FREQUENCIES * block + at];
      means[at] = total / (quiet.length * LEVEL ** 2);
    }
  }
  return means;
}

async function exposedPlaces(job: Job, luma: Plane): Promise<Place[]> {
  // Halfway between a codec's blocks, inside which it may have wiped the noise out.
  const all = placesAcross(luma, [SIDE / 2, SIDE / 2], MOST_BLOCKS);
  const blocks = await spectraAt(job, luma, all);
  const exposed = all.filter((_, block) => {
    const mean = blocks[FREQUENCIES * block] / (SIDE * LEVEL);
    return mean >= EXPOSED.from && mean <= EXPOSED.to;
  });
  return exposed.length > all.length / 4 ? exposed : all;
}

/** `moved` are the neighbours less the picture. All that two of them have in common is the picture's own noise. */
async function spectrumOf(
  job: Job,
  picture: Plane,
  moved: readonly Plane[],
  places: readonly Place[],
): Promise<Spectrum> {
  if (places.length === 0) return new Array<number>(FREQUENCIES).fill(0);
  const [own, first, second] = await Promise.all([picture, ...moved].map((plane) => spectraAt(job, plane, places)));
  const flat = quietProducts(own, own);
  const changing = moved.length > 0 ? quietProducts(first, second ?? first) : flat;
  const scale = HIDDEN / (moved.length === 1 ? 2 : 1);
  const spectrum = flat.map((variance, at) => Math.max(0, Math.min(variance, scale * changing[at])));
  // A block's mean also changes with the light, so its noise is taken from the frequencies beside it.
  return spectrum.with(0, Math.max(spectrum[1], spectrum[SIDE]));
}

/** The noise of each frame of a progressive clip, as that frame alone shows it. */
export const frameNoiseOf = (clip: Clip): Measurement<Noise> =>
  keptFor(clip, ['noise of frames'], () => {
    const pictures = widened(clip);
    const [far, near] = [FAR, 1].map((distance) =>
      neighboursOf(pictures, cutsOf(clip), { distance, following: 'roughly', together: 0.75 }),
    );
    const { subW, subH } = clip.format;
    return measurement({ inputs: [...far.reads, ...near.reads], length: clip.numFrames }, async (n, job) => {
      const [{ planes }, farOnes] = await Promise.all([job.frame(pictures, n), far.movedOnto(job, n)]);
      const moved = (farOnes.some(Boolean) ? farOnes : await near.movedOnto(job, n)).filter((side) => !!side);
      const places = await exposedPlaces(job, planes[0]);
      const spectra = planes.map((plane, index) => {
        const fitted = ([x, y]: Place): Place => [
          Math.min(x >> subW, Math.max(0, plane.width - SIDE)),
          Math.min(y >> subH, Math.max(0, plane.height - SIDE)),
        ];
        return spectrumOf(
          job,
          plane,
          moved.map((side) => side[index]),
          index === 0 ? places : places.map(fitted),
        );
      });
      return { spectra: await Promise.all(spectra), compared: moved.length > 0 };
    });
  });

/** Each plane's noise around frame `n`, from the few frames of its scene that are measured. */
export async function noiseAround(
  job: Job,
  frames: Measurement<Noise>,
  cuts: Measurement<boolean>,
  n: number,
): Promise<Spectrum[]> {
  const [first, last] = await sceneWithin(job, cuts, n, EVERY + 1);
  const measured = Array.from({ length: last - first + 1 }, (_, index) => first + index).filter(
    (frame) => frame % EVERY === 0,
  );
  const noises = await Promise.all((measured.length > 0 ? measured : [n]).map((frame) => frames.get(job, frame)));
  return noises[0].spectra.map((spectrum, plane) =>
    spectrum.map((_, at) => sum(noises.map(({ spectra }) => spectra[plane][at])) / noises.length),
  );
}
