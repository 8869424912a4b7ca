import { kernels } from '#kernels/lut';
import type { Clip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { peakOf, replaceFormat, type VideoFormat } from '../../../engine/format.ts';
import { table } from '../../../engine/kernel.ts';
import { bool, clip, float, int, INTEGER, list, planes, selectPlanes } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { pointArguments, mapPlanes } from '../../map-planes.ts';

const ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Float32Array };

/** Replaces each sample of the chosen planes of an integer clip by `entry(sample, plane)`. */
export function lookUp(
  clip: Clip,
  chosen: readonly boolean[],
  entry: (sample: number, plane: number) => number,
  format = clip.format,
): Clip {
  const { bits } = clip.format;
  const tables = chosen.map((_, plane) =>
    table(() => new ARRAYS[format.bytes](2 ** bits).map((_, sample) => entry(sample, plane))),
  );
  return mapPlanes(
    [clip],
    chosen,
    (band) => kernels.lookUp(...pointArguments(band), band.job.address(tables[band.index]), bits, format.bytes),
    { format },
  );
}

function outputFormat(input: VideoFormat, isFloat: boolean, bits = isFloat ? 32 : input.bits): VideoFormat {
  if (isFloat ? bits !== 32 : bits > 16) {
    throw new UserError(`bits must be ${isFloat ? '32 with lutf' : 'from 8 to 16 with lut'}, got ${bits}.`);
  }
  return replaceFormat(input, { sampleType: isFloat ? 'float' : 'integer', bits });
}

export const lut = defineFilter({
  id: 'std.Lut',
  title: 'Apply a look-up table',
  summary: 'Replaces each sample by its entry in a table. For a curve that has a formula, use "Apply a formula".',
  group: 'Building blocks',
  params: {
    clip: clip({ accepts: INTEGER }),
    planes: planes(),
    lut: list(int({ min: 0, label: 'Table', doc: 'An entry for every sample value: 256 of them at 8 bits.' }), {
      optional: true,
    }),
    lutf: list(float({ advanced: true, doc: 'Takes the place of lut for a float result.' }), { optional: true }),
    bits: int({ optional: true, min: 8, max: 32, advanced: true, doc: "The result's depth; the clip's by default." }),
    floatout: bool({ optional: true, advanced: true, doc: 'Asks for a 32-bit float result, which lutf implies.' }),
  },
  create({ clip, planes, lut, lutf, bits, floatout = lutf !== undefined }) {
    const [name, entries, other] = floatout ? (['lutf', lutf, lut] as const) : (['lut', lut, lutf] as const);
    if (!entries || other) throw new UserError(`give either lut for an integer result, or lutf with floatout.`);
    const format = outputFormat(clip.format, floatout, bits);
    const size = 2 ** clip.format.bits;
    if (entries.length !== size) {
      throw new UserError(`${name} must have ${size} entries for ${clip.format.name}, got ${entries.length}.`);
    }
    const tooLarge = lut?.find((entry) => entry > peakOf(format));
    if (tooLarge) throw new UserError(`lut must hold values from 0 to ${peakOf(format)}, got ${tooLarge}.`);
    const chosen = selectPlanes(clip.format, planes);
    if (format === clip.format) return lookUp(clip, chosen, (sample) => entries[sample]);
    if (chosen.includes(false)) throw new UserError('planes must name every plane when the depth changes.');
    return lookUp(clip, chosen, (sample) => entries[sample], format);
  },
});
