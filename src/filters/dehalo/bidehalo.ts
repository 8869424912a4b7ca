import type { Clip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { float, type Param, selectPlanes, text } from '../../engine/params.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { requireShape } from '../checks.ts';
import { basic, bilateral, final } from '../noise/index.ts';
import { exprOnPlanes } from '../std/expr/expr.ts';
import { depth } from '../vsutil/index.ts';
import { lumaByDefault, ref, source } from './params.ts';

const NOISE_SIGMA = 8;

/** Arguments for another filter, which checks them: an object, or its JSON as typed into a form. */
function passedOn(doc: string): Param<object, object | string | undefined> {
  return {
    spec: text({ default: '{}', advanced: true, doc }).spec,
    parse(value, name) {
      try {
        const parsed: unknown = typeof value === 'string' ? JSON.parse(value) : value;
        if (Object.getPrototypeOf(parsed) === Object.prototype) return parsed as object;
      } catch {
        // Refused below.
      }
      throw new UserError(`${name} must be an object of arguments, got ${JSON.stringify(value)}.`);
    },
  };
}

/** Names the argument in a refusal by the filter that it was passed on to. */
function blaming(name: string, make: () => Clip): Clip {
  try {
    return make();
  } catch (error) {
    throw isUserError(error) ? new UserError(`${name} does not suit ${error.message}`) : error;
  }
}

const spatial = { min: 0, max: 64, unit: 'px' } as const;
const tonal = { min: 0, max: 1 } as const;
const later = { optional: true, advanced: true } as const;

export const bidehalo = defineFilter({
  id: 'dehalo.bidehalo',
  title: 'Remove faint halos',
  summary: 'Darkens faint bright halos to the level of a denoised, smoothed copy. It never brightens a pixel.',
  group: 'Edges and halos',
  credit: 'LightArrowsEXE',
  params: {
    clip: source,
    ref,
    sigmaS: float({
      ...spatial,
      default: 1.5,
      label: 'Radius',
      doc: 'How far the smoothing reaches; 1 to 3 is usual.',
    }),
    sigmaR: float({
      ...tonal,
      default: 5 / 255,
      label: 'Strength',
      doc: 'The height of the halos, as a share of the whole range; 0.01 to 0.05 is usual.',
    }),
    sigmaS_final: float({
      ...spatial,
      ...later,
      doc: 'The radius of the second smoothing: a third of sigmaS by default.',
    }),
    sigmaR_final: float({ ...tonal, ...later, doc: 'The strength of the second smoothing: sigmaR by default.' }),
    planes: lumaByDefault,
    bilateral_args: passedOn('More arguments for bilateral.Bilateral, such as {"algorithm": 1}.'),
    bm3d_args: passedOn('More arguments for both passes of BM3D, such as {"sigma": 4}.'),
  },
  create({ clip, ref, sigmaS, sigmaR, sigmaS_final = sigmaS / 3, sigmaR_final = sigmaR, planes = [0], ...more }) {
    function smoothed(): Clip {
      const input = depth({ clip, bitdepth: 16, dither_type: 'none' });
      const sigma = selectPlanes(clip.format, planes).map((isChosen) => (isChosen ? NOISE_SIGMA : 0));
      const noise = { input, sigma, ...more.bm3d_args };
      const denoised = blaming('bm3d_args', () => final({ ...noise, ref: basic(noise) }));
      const smooth = (settings: { ref?: Clip; sigmaS: number; sigmaR: number }) =>
        blaming('bilateral_args', () => bilateral({ input: denoised, planes, ...settings, ...more.bilateral_args }));
      const deep = smooth({ ref: smooth({ sigmaS, sigmaR }), sigmaS: sigmaS_final, sigmaR: sigmaR_final });
      return depth({ clip: deep, bitdepth: clip.format.bits, dither_type: 'none' });
    }
    if (ref) requireShape('ref', ref, clip);
    return exprOnPlanes([clip, ref ?? smoothed()], planes, () => 'x y min');
  },
  advise: adviseProgressive,
});
