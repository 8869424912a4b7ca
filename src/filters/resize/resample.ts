import { kernels } from '#kernels/resample';
import { at } from '../../engine/frame.ts';
import { type Coding, FLOATS, isInteger, recoding, STORAGE, widened } from './coding.ts';
import { depthStages, type Dither, type Stage } from './depth.ts';
import type { Scaler } from './scalers.ts';
import { type Mapping, neededPass, type Pass, WEIGHT_BITS } from './taps.ts';

/** The rows that the horizontal kernel takes at once, and the working memory that it needs for them. */
const STRIP = 8;
const STRIP_BYTES = 2 * STRIP * (65536 + 320);
const WORD_MIDDLE = 2 ** 15;

/** The passes that are needed, the cheaper order first. The order is zimg's, since clipping between them shows. */
export function planPasses(across: readonly Mapping[], down: readonly Mapping[], scaler: Scaler): Pass[] {
  const passes = [...neededPass('horizontal', across, scaler), ...neededPass('vertical', down, scaler)];
  const [x, y] = [1 / across[0].step, 1 / down[0].step];
  const horizontalFirst = 2 * Math.max(x, 1) + x * Math.max(y, 1) < Math.max(y, 1) + 2 * y * Math.max(x, 1);
  return horizontalFirst ? passes : passes.reverse();
}

const tapsFor = (pass: Pass, coding: Coding) => (isInteger(coding) && pass.integers) || pass.floats;

function verticalStage(pass: Pass, from: Coding, to: Coding): Stage {
  const { table, count } = tapsFor(pass, from);
  // Words of up to 15 bits can be multiplied as they are. Fuller ones are lowered to fit first.
  const reading = from.storage === STORAGE.word && from.peak < WORD_MIDDLE ? STORAGE.signedWord : from.storage;
  const { gain, offset } = recoding(from, to);
  const shift = WEIGHT_BITS - Math.log2(gain);
  const bias = (offset + 0.5 + (reading === STORAGE.word ? WORD_MIDDLE * gain : 0)) * 2 ** shift;
  return async (job, source) => {
    const target = job.plane({ width: source.width, height: pass.outputs }, to.bytes);
    const planes = [...at(target), ...at(source), source.width, source.height, pass.fields] as const;
    const how = [job.address(table), count, reading, to.storage, bias, shift, to.peak] as const;
    await job.rows(target.height, (top, bottom) => kernels.vertical(...planes, top, bottom, ...how));
    return target;
  };
}

/** The kernel weighs samples in the coding `working`. Integer codings must differ in scale by powers of two. */
function horizontalStage(pass: Pass, from: Coding, to: Coding, working: Coding): Stage {
  const { table, count } = tapsFor(pass, from);
  const [before, after] = [recoding(from, working), recoding(working, to)];
  const codings = [
    from.storage,
    before.gain,
    before.offset,
    to.storage,
    -Math.log2(after.gain),
    after.offset,
    to.peak,
  ] as const;
  return async (job, source) => {
    const target = job.plane({ width: pass.outputs, height: source.height }, to.bytes);
    const planes = [...at(target), ...at(source), target.width, source.width] as const;
    const how = [job.address(table), count, ...codings] as const;
    await job.rows(
      target.height,
      (top, bottom) => kernels.horizontal(...planes, job.scratch(STRIP_BYTES), top, bottom, ...how),
      STRIP,
    );
    return target;
  };
}

const STAGES = { horizontal: horizontalStage, vertical: verticalStage };

/** The signed words in which the passes work, unless they need floats. */
export function wordCoding(passes: readonly Pass[], from: Coding, to: Coding): Coding | undefined {
  if (!isInteger(from) || !isInteger(to) || passes.some((pass) => !pass.integers)) return undefined;
  return to.storage === STORAGE.signedWord ? to : widened(from);
}

/** Resamples a plane and changes its coding. */
export function planeStages(passes: readonly Pass[], from: Coding, to: Coding, dither: Dither): Stage[] {
  if (passes.length === 0) return depthStages(from, to, dither);
  const wide = wordCoding(passes, from, to);
  if (!wide) {
    const resampling = passes.map((pass) => STAGES[pass.direction](pass, FLOATS, FLOATS, FLOATS));
    return [...depthStages(from, FLOATS, 'none'), ...resampling, ...depthStages(FLOATS, to, dither)];
  }
  const byShift = Number.isInteger(Math.log2(recoding(wide, to).gain));
  const last = byShift && dither === 'none' ? to : wide;
  const resampling = passes.map((pass, index) =>
    STAGES[pass.direction](pass, index === 0 ? from : wide, index === passes.length - 1 ? last : wide, wide),
  );
  return [...resampling, ...depthStages(last, to, dither)];
}
