import { kernels } from '#kernels/eedi3';
import { type Arguments, defineFilter } from '../../engine/define-filter.ts';
import { peakOf } from '../../engine/format.ts';
import { at, fieldOf, type Plane } from '../../engine/frame.ts';
import { table } from '../../engine/kernel.ts';
import { bool, choice, clip, float, int, INTEGER_OR_FLOAT, noEffect, planes } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { requireLength, requireShape } from '../checks.ts';
import { fieldParam } from './field-param.ts';
import { DOUBLE_HEIGHT, rebuildField } from './rebuild-field.ts';

/** The layout of the scratch memory in wasm/eedi3.ts. */
const LANES = 4;
const CELL_BYTES = 16;
const MARGIN = 48;
const WORKING_ROWS = 12;

const atOrNone = (plane?: Plane): ReturnType<typeof at> => (plane ? at(plane) : [0, 0]);

const threshold = { min: 0.01, max: 1000, advanced: true } as const;

/** The options of EEDI3's search, for the filters that pass them on. */
// prettier-ignore
export const SEARCH = {
  alpha: { min: 0, max: 1, label: 'Connect lines', doc: 'How much similar neighbourhoods count. More connects more lines. alpha + beta may not exceed 1.' },
  beta: { min: 0, max: 1, label: 'Prefer steep directions', doc: 'The cost of a flat direction. More gives fewer false connections, and more jagged flat lines.' },
  gamma: { min: 0, max: 10000, label: 'Steadiness', doc: 'The cost of a change of direction along a row. Lower connects more lines, and makes more artefacts.' },
  nrad: { min: 0, max: 3, unit: 'px', advanced: true, doc: 'The radius of the neighbourhoods that are compared.' },
  mdis: { min: 1, max: 40, unit: 'px', label: 'Reach', doc: 'How far to each side a connection may go. More follows flatter lines, and is slower.' },
  hp: { advanced: true, label: 'Half-pixel steps', doc: 'Tries directions in steps of half a pixel. Takes about three times as long.' },
  vcheck: { advanced: true, label: 'Vertical check', labels: ['Off', 'Weak', 'Medium', 'Strong'], doc: 'Falls back on plain interpolation where the rows around a pixel do not bear out its direction.' },
  vthresh2: { ...threshold, doc: 'Directions that reach fewer pixels than this are partly replaced by the fallback.' },
} as const;

// prettier-ignore
export const EEDI3_PARAMS = {
  clip: clip({ accepts: INTEGER_OR_FLOAT }),
  field: fieldParam,
  dh: bool({ ...DOUBLE_HEIGHT, default: false }),
  planes: planes(),
  alpha: float({ ...SEARCH.alpha, default: 0.2 }),
  beta: float({ ...SEARCH.beta, default: 0.25 }),
  gamma: float({ ...SEARCH.gamma, default: 20 }),
  nrad: int({ ...SEARCH.nrad, default: 2 }),
  mdis: int({ ...SEARCH.mdis, default: 20 }),
  hp: bool({ ...SEARCH.hp, default: false }),
  ucubic: bool({ default: true, advanced: true, doc: 'Interpolates from four pixels along the direction, not two, which is sharper.' }),
  cost3: bool({ default: true, advanced: true, doc: 'Compares three neighbourhoods along each direction, not one.' }),
  vcheck: choice([0, 1, 2, 3], { ...SEARCH.vcheck, default: 2 }),
  vthresh0: float({ ...threshold, default: 32, doc: 'The error in position, on the 8-bit scale, at which the check falls back entirely.' }),
  vthresh1: float({ ...threshold, default: 64, doc: 'The error in contrast, on the 8-bit scale, at which the check falls back entirely.' }),
  vthresh2: float({ ...SEARCH.vthresh2, default: 4 }),
  sclip: clip({ optional: true, advanced: true, label: 'Fallback', doc: "The check's fallback, in place of cubic interpolation. It is like the output in size and length." }),
  mclip: clip({ optional: true, advanced: true, label: 'Edge mask', doc: 'Saves time: directions are sought only near pixels that are not 0 in this clip, which is like the input.' }),
  opt: noEffect(),
};

type Eedi3Arguments = Arguments<typeof EEDI3_PARAMS>;

/** The fields of wasm/eedi3/settings.ts. Each is rounded as the original does, since ties between paths are common. */
function settingsOf(args: Eedi3Arguments): Float32Array {
  const { format } = args.clip;
  const depth = format.sampleType === 'float' ? 1 / 255 : 2 ** (format.bits - 8);
  const step = args.hp ? 0.5 : 1;
  const [alpha, beta] = [args.alpha, args.beta].map(Math.fround);
  const costs = [
    args.cost3 ? alpha / 3 : alpha,
    beta * depth * step,
    args.gamma * depth * step,
    Math.fround(1 - alpha) - beta,
  ];
  const floats = [...costs, args.vthresh0 * depth, args.vthresh1 * depth, args.vthresh2, peakOf(format)];
  const integers = [args.hp, args.nrad, args.mdis, args.cost3, args.ucubic, args.vcheck].map(Number);
  const settings = Float32Array.of(...floats, ...integers);
  new Int32Array(settings.buffer).set(integers, floats.length);
  return settings;
}

export const eedi3 = defineFilter({
  id: 'eedi3m.EEDI3',
  title: 'Rebuild lines (EEDI3)',
  summary:
    'Redraws one field from the other along the edges. Joins long, nearly flat lines best, and may join what does not belong together.',
  group: 'Interlacing',
  credit: 'Kevin Stone (tritical)',
  params: EEDI3_PARAMS,
  create(args) {
    const { clip, dh, alpha, beta, mdis, hp, vcheck, sclip, mclip } = args;
    if (alpha + beta > 1) throw new UserError(`alpha + beta must be at most 1, got ${alpha} + ${beta}.`);
    if (sclip && !vcheck) throw new UserError('sclip is only used by the vertical check, but vcheck is 0.');
    const settings = table(() => settingsOf(args));
    const steps = hp ? 2 : 1;
    const bytes = clip.format.bytes;

    const output = rebuildField({ ...args, guides: [sclip, mclip] }, async ({ job, n, index, kept, targets }) => {
      const [safe, mask] = await Promise.all([sclip && job.frame(sclip, n), mclip && job.frame(mclip, index)]);
      async function complete(target: Plane, fallback?: Plane, edges?: Plane): Promise<void> {
        const plane = [...at(target), target.width, target.height, bytes, kept] as const;
        const directions = job.plane(fieldOf(target, 1 - kept), 1);
        const wanted = atOrNone(edges && !dh ? fieldOf(edges, 1 - kept) : edges);
        // An odd number of cache lines from row to row spreads a column of costs over the whole cache.
        const pitch = (Math.ceil(((target.width + 2 * MARGIN) * steps) / LANES) | 1) * LANES * CELL_BYTES;
        const band = (top: number, bottom: number) => {
          const scratch = job.scratch(pitch * (WORKING_ROWS + 2 * mdis * steps));
          return kernels.interpolate(
            ...plane,
            top,
            bottom,
            ...at(directions),
            ...wanted,
            scratch,
            pitch,
            job.address(settings),
          );
        };
        await job.rows(directions.height, band, LANES);
        if (!vcheck) return;
        const line = job.scratch(target.stride);
        await job.run(kernels.check(...plane, ...at(directions), ...atOrNone(fallback), line, job.address(settings)));
      }
      await Promise.all(targets.map(({ target, plane }) => complete(target, safe?.planes[plane], mask?.planes[plane])));
    });

    for (const [name, given, model] of [
      ['sclip', sclip, output],
      ['mclip', mclip, clip],
    ] as const) {
      if (!given) continue;
      requireShape(name, given, model);
      requireLength(name, given, model.numFrames);
    }
    return output;
  },
});
