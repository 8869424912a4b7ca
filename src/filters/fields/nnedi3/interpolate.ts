import { kernels } from '#kernels/nnedi3';
import type { Clip } from '../../../engine/clip.ts';
import { peakOf, type VideoFormat } from '../../../engine/format.ts';
import { at, fieldOf } from '../../../engine/frame.ts';
import { table } from '../../../engine/kernel.ts';
import { type FieldOptions, type GpuRebuilder, type HalfFrame, rebuildField } from '../rebuild-field.ts';
import { architectureOf } from './layout.ts';
import { PREDICTOR_GROUP, predictorFor, prescreen } from './nnedi3.wgsl.ts';
import { packPredictors, packPrescreener } from './pack.ts';
import { findNetworks, type NetworkChoice } from './weights.ts';

/** The margins and the scratch memory of wasm/nnedi3.ts. */
const MARGIN_X = 48;
const MARGIN_Y = 3;
const SCRATCH_BYTES = 26 * 1024;
const SCRATCH_BYTES_A_COLUMN = 8;
/** Above this depth, a window's sum of squares could overflow 32 bits. */
const MAX_INTEGER_BITS = 11;

export interface InterpolatorOptions extends NetworkChoice {
  readonly floats?: boolean;
  readonly showMask?: boolean;
}

/** Gives NNEDI3 as a function of clips of one depth. All its uses share one copy of the tables. */
export function interpolator(format: VideoFormat, options: InterpolatorOptions): (fields: FieldOptions) => Clip {
  const { nsize, nns, qual, pscrn, showMask = false } = options;
  const floats = options.floats || format.bits > MAX_INTEGER_BITS;
  const arithmetic = { floats, peak: peakOf(format) };
  const architecture = architectureOf(nsize, nns);
  const load = findNetworks(options);

  async function makeTables() {
    const { prescreener, predictors } = await load();
    return {
      prescreener: prescreener && table(() => packPrescreener(prescreener, arithmetic)),
      predictors: table(() => packPredictors(predictors, architecture, arithmetic)),
      floatPredictors: table(() => packPredictors(predictors, architecture, { ...arithmetic, asFloats: true })),
    };
  }
  let tables: ReturnType<typeof makeTables> | undefined;

  async function onCpu({ job, kept, targets }: HalfFrame) {
    const { prescreener, predictors } = await (tables ??= makeTables());
    const screening = [pscrn, prescreener ? job.address(prescreener) : 0, showMask] as const;
    const predicting = [
      job.address(predictors),
      architecture.width,
      architecture.height,
      architecture.neurons,
      qual,
    ] as const;
    const planes = targets.map(async ({ target }) => {
      const [known, missing] = [fieldOf(target, kept), fieldOf(target, 1 - kept)];
      const { width, height } = known;
      const field = job.plane({ width: width + 2 * MARGIN_X, height: height + 2 * MARGIN_Y }, floats ? 4 : 2);
      await job.run(kernels.widen(...at(field), ...at(known), width, height, format.bits, floats));
      await job.rows(missing.height, (top, bottom) => {
        const scratch = job.scratch(SCRATCH_BYTES + SCRATCH_BYTES_A_COLUMN * width);
        const rows = [
          missing.address + top * missing.stride,
          missing.stride,
          ...at(field),
          width,
          top - kept,
          bottom - top,
        ] as const;
        return kernels.interpolate(...rows, format.bits, floats, ...screening, ...predicting, scratch);
      });
    });
    await Promise.all(planes);
  }

  const onGpu =
    (dh: boolean): GpuRebuilder =>
    async (job, result, source, kept) => {
      const { prescreener, floatPredictors: weights } = await (tables ??= makeTables());
      const { width, height } = result;
      const rows = Math.ceil(height / 2);
      const field = { result, source, kept, height, rowStep: dh ? 1 : 2, hard: job.buffer(4 * (1 + width * rows)) };
      // Without a prescreener its table is never read, but something has to be bound.
      const screening = { network: prescreener ?? weights, pscrn, showMask, ...arithmetic };
      job.run(prescreen({ ...field, ...screening }, { width: Math.ceil(width / 4), height: rows }));
      if (showMask) return;
      const groups = { width: Math.ceil(width / PREDICTOR_GROUP), height: rows };
      job.run(predictorFor(architecture)({ ...field, weights, networks: qual }, groups));
    };

  return (fields) => rebuildField(fields, onCpu, onGpu(fields.dh));
}
