import { kernels } from '#kernels/lut';
import type { Clip } from '../../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../../engine/define-filter.ts';
import { peakOf, replaceFormat, type VideoFormat } from '../../../engine/format.ts';
import { at } from '../../../engine/frame.ts';
import { table } from '../../../engine/kernel.ts';
import { bool, clip, float, int, INTEGER, list, planes, selectPlanes } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { requireShape } from '../../checks.ts';
import { type Band, pointArguments, mapPlanes } from '../../map-planes.ts';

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

const tableParams = (entries: string) => ({
  planes: planes(),
  lut: list(int({ min: 0, label: 'Table', doc: entries }), { optional: true }),
  lutf: list(float({ advanced: true, doc: 'Takes the place of lut for a float result.' }), { optional: true }),
  bits: int({ optional: true, min: 8, max: 32, advanced: true, doc: "The result's depth; the clip's by default." }),
  floatout: bool({ optional: true, advanced: true, doc: 'Asks for a 32-bit float result, which lutf implies.' }),
});

/** Checks a table for inputs of these formats. The result is like the first. */
function readTable(inputs: readonly VideoFormat[], args: Arguments<ReturnType<typeof tableParams>>) {
  const { planes, lut, lutf, bits, floatout = lutf !== undefined } = args;
  const [name, entries, other] = floatout ? (['lutf', lutf, lut] as const) : (['lut', lut, lutf] as const);
  if (!entries || other) throw new UserError(`give either lut for an integer result, or lutf with floatout.`);
  const format = outputFormat(inputs[0], floatout, bits);
  const size = inputs.reduce((count, input) => count * 2 ** input.bits, 1);
  if (entries.length !== size) {
    const names = inputs.map((input) => input.name).join(' and ');
    throw new UserError(`${name} must have ${size} entries for ${names}, got ${entries.length}.`);
  }
  const tooLarge = lut?.find((entry) => entry > peakOf(format));
  if (tooLarge) throw new UserError(`lut must hold values from 0 to ${peakOf(format)}, got ${tooLarge}.`);
  const chosen = selectPlanes(inputs[0], planes);
  if (format !== inputs[0] && chosen.includes(false)) {
    throw new UserError('planes must name every plane when the depth changes.');
  }
  return { entries, format, chosen };
}

export const lut = defineFilter({
  id: 'std.Lut',
  positions: 'clip planes lut lutf function bits floatout',
  title: 'Apply a look-up table',
  summary: 'Replaces each sample by its entry in a table. For a curve that has a formula, use "Apply a formula".',
  group: 'Building blocks',
  params: {
    clip: clip({ accepts: INTEGER }),
    ...tableParams('An entry for every sample value: 256 of them at 8 bits.'),
  },
  create({ clip, ...args }) {
    const { entries, format, chosen } = readTable([clip.format], args);
    return lookUp(clip, chosen, (sample) => entries[sample], format);
  },
});

const MOST_PAIR_BITS = 20;

export const lut2 = defineFilter({
  id: 'std.Lut2',
  positions: 'clipa clipb planes lut lutf function bits floatout',
  title: 'Look up pairs in a table',
  summary: 'Replaces each sample by an entry that it and the same sample of another clip pick together.',
  group: 'Building blocks',
  params: {
    clipa: clip({ accepts: INTEGER }),
    clipb: clip({ accepts: INTEGER, label: 'With', doc: 'A clip of the same size. Its depth may differ.' }),
    ...tableParams("A row for every sample value of clipb, each with an entry for every one of clipa's."),
  },
  create({ clipa, clipb, ...args }) {
    const depths = [clipa.format.bits, clipb.format.bits] as const;
    requireShape('clipb', clipb, { ...clipa, format: replaceFormat(clipa.format, { bits: depths[1] }) });
    if (depths[0] + depths[1] > MOST_PAIR_BITS) {
      throw new UserError(`the depths must add up to at most ${MOST_PAIR_BITS} bits, got ${depths.join(' and ')}.`);
    }
    const { entries, format, chosen } = readTable([clipa.format, clipb.format], args);
    const pairs = table(() => new ARRAYS[format.bytes](entries));
    const work = (band: Band) =>
      kernels.lookUpPairs(
        ...pointArguments(band),
        ...at(band.sources[1]),
        band.job.address(pairs),
        ...depths,
        format.bytes,
      );
    return mapPlanes([clipa, clipb], chosen, work, { format });
  },
});
