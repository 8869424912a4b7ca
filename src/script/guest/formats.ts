import { type ColourFamily, FORMATS, replaceFormat, type SampleType, type VideoFormat } from '../../engine/format.ts';
import { suggestion } from '../../engine/suggest.ts';
import { messageOf, UserError } from '../../platform/errors.ts';

export interface FormatChanges {
  readonly colorFamily?: ColourFamily;
  readonly sampleType?: SampleType;
  readonly bitsPerSample?: number;
  readonly subsamplingW?: number;
  readonly subsamplingH?: number;
}

/** A pixel format, with VapourSynth's names beside the engine's. There is one object for each. */
export interface Format extends VideoFormat, Required<FormatChanges> {
  readonly sampleType: SampleType;
  readonly bytesPerSample: number;
  replace(changes: FormatChanges): Format;
}

const FIELDS: Record<string, keyof VideoFormat> = {
  colorFamily: 'family',
  sampleType: 'sampleType',
  bitsPerSample: 'bits',
  subsamplingW: 'subW',
  subsamplingH: 'subH',
};

function replace(this: Format, changes: FormatChanges): Format {
  const fields = Object.entries(changes).map(([name, value]) => {
    const field = Object.hasOwn(FIELDS, name) ? FIELDS[name] : Object.values(FIELDS).find((own) => own === name);
    if (!field) throw new UserError(`replace: a format has no "${name}"${suggestion(name, Object.keys(FIELDS))}`);
    return [field, value];
  });
  try {
    return replaceFormat(this, Object.fromEntries(fields)) as Format;
  } catch (error) {
    throw new UserError(`replace: ${messageOf(error)}`);
  }
}

function toName(this: Format): string {
  return this.name;
}

// The engine's own objects are extended, so that its checks, which go by identity, know them.
export const formats: Readonly<Record<string, Format>> = Object.fromEntries(
  FORMATS.map((format) => {
    const names = Object.fromEntries(Object.entries(FIELDS).map(([name, field]) => [name, format[field]]));
    const methods = { replace, toString: toName, toJSON: toName };
    return [format.name, Object.freeze(Object.assign(format, names, { bytesPerSample: format.bytes }, methods))];
  }),
) as unknown as Record<string, Format>;

export const GRAY = 'gray';
export const YUV = 'yuv';
export const RGB = 'rgb';

/** The constants that a script finds both as globals and in `vs`. */
export const constants = { ...formats, GRAY, YUV, RGB, INTEGER: 'integer', FLOAT: 'float' };
