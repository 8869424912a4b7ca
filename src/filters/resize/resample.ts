import { kernels } from '#kernels/resample';
import { at } from '../../engine/frame.ts';
import { type Coding, FLOATS, isInteger, recoding, STORAGE, widened } from './coding.ts';
import { depthStages, type Dither, type Stage } from './depth.ts';
import type { Scaler } from './scalers.ts';
import { isIdentity, makeTaps, type Mapping, type Taps, WEIGHT_BITS } from './taps.ts';

export interface Pass {
  readonly direction: 'horizontal' | 'vertical';
  readonly taps: Taps;
}

/** The rows that the horizontal kernel takes at once. */
const STRIP = 16;
const WORD_MIDDLE = 2 ** 15;

/** The passes that are needed, the cheaper order first. The order is zimg's, since clipping between them shows. */
export function planPasses(across: readonly Mapping[], down: readonly Mapping[], scaler: Scaler): Pass[] {
  const pass = (direction: Pass['direction'], mappings: readonly Mapping[]) =>
    mappings.every(isIdentity) ? [] : [{ direction, taps: makeTaps(mappings, scaler) }];
  const passes = [...pass('horizontal', across), ...pass('vertical', down)];
  const [x, y] = [1 / across[0].step, 1 / down[0].step];
  const horizontalFirst = 2 * Math.max(x, 1) + x * Math.max(y, 1) < Math.max(y, 1) + 2 * y * Math.max(x, 1);
  return horizontalFirst ? passes : passes.reverse();
}

/** The kernels' last arguments. Integer codings must differ in scale by a power of two. */
function arithmetic(from: Coding, to: Coding) {
  // Words of up to 15 bits can be multiplied as they are. Fuller ones are lowered to fit first.
  const reading = from.storage === STORAGE.word && from.peak < WORD_MIDDLE ? STORAGE.signedWord : from.storage;
  const { gain, offset } = recoding(from, to);
  const shift = WEIGHT_BITS - Math.log2(gain);
  const bias = (offset + 0.5 + (reading === STORAGE.word ? WORD_MIDDLE * gain : 0)) * 2 ** shift;
  return [reading, to.storage, bias, shift, to.peak] as const;
}

function passStage({ direction, taps }: Pass, from: Coding, to: Coding): Stage {
  const { table, count } = (isInteger(from) && taps.integers) || taps.floats;
  const how = [count, ...arithmetic(from, to)] as const;
  return async (job, source) => {
    const weights = job.address(table);
    const [width, height] = direction === 'vertical' ? [source.width, taps.outputs] : [taps.outputs, source.height];
    const target = job.plane({ width, height }, to.bytes);
    const planes = [...at(target), ...at(source), width] as const;
    if (direction === 'vertical') {
      await job.rows(height, (top, bottom) =>
        kernels.vertical(...planes, source.height, taps.fields, top, bottom, weights, ...how),
      );
    } else {
      const scratch = () => job.scratch((source.width + width) * STRIP * Math.max(from.bytes, 2));
      await job.rows(
        height,
        (top, bottom) => kernels.horizontal(...planes, source.width, scratch(), top, bottom, weights, ...how),
        STRIP,
      );
    }
    return target;
  };
}

/** Resamples a plane and changes its coding. */
export function planeStages(passes: readonly Pass[], from: Coding, to: Coding, dither: Dither): Stage[] {
  if (passes.length === 0) return depthStages(from, to, dither);
  if (!isInteger(from) || !isInteger(to) || passes.some(({ taps }) => !taps.integers)) {
    const resampling = passes.map((pass) => passStage(pass, FLOATS, FLOATS));
    return [...depthStages(from, FLOATS, 'none'), ...resampling, ...depthStages(FLOATS, to, dither)];
  }
  const wide = [from, to].find(({ storage }) => storage === STORAGE.signedWord) ?? widened(from, 16);
  const byShift = Number.isInteger(Math.log2(recoding(wide, to).gain));
  const last = byShift && dither === 'none' ? to : wide;
  const resampling = passes.map((pass, index) =>
    passStage(pass, index === 0 ? from : wide, index === passes.length - 1 ? last : wide),
  );
  return [...resampling, ...depthStages(last, to, dither)];
}
