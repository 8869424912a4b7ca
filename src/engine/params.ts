import { UserError } from '../platform/errors.ts';
import { type Clip, isClip } from './clip.ts';
import { findFormat, FORMATS, type VideoFormat } from './format.ts';
import { isSound, type Sound } from './sound/sound.ts';
import { suggestion } from './suggest.ts';

export type ParamKind = 'clip' | 'sound' | 'int' | 'float' | 'bool' | 'choice' | 'text' | 'planes' | 'format' | 'file';
export type Literal = number | string | boolean;

export interface CommonOptions {
  /** One or two sentences: the effect, and the useful range. */
  readonly doc: string;
  /** The form's label, where the name would mean little to a newcomer. */
  readonly label?: string;
  /** Shown under "Advanced". */
  readonly advanced?: boolean;
  /** May be left out although it has no fixed default. `doc` says what happens then. */
  readonly optional?: boolean;
  /** Accepted only so that VapourSynth arguments carry over. Forms leave it out. */
  readonly noEffect?: boolean;
}

interface NumberOptions extends CommonOptions {
  readonly default?: number;
  readonly min?: number;
  readonly max?: number;
  readonly unit?: string;
}

/** A parameter as plain data, from which forms and references are made. */
export interface ParamSpec extends Omit<NumberOptions, 'default'> {
  readonly kind: ParamKind;
  readonly default?: Literal | readonly Literal[];
  readonly choices?: readonly Literal[];
  /** What a form calls each choice. */
  readonly labels?: readonly string[];
  /** Takes a list of such values. A single value counts as a list of one. */
  readonly list?: boolean;
  readonly maxLength?: number;
  /** For a clip: the formats that it may have, in words. */
  readonly formats?: string;
  /** For a file: the name of one that is passed when none is given, if the user has installed it. */
  readonly standby?: string;
  /** For a sound: it comes with its `kept` ranges, and the step is made again when the cuts change. */
  readonly followsCut?: boolean;
}

/** `In` is what a caller passes and `Out` what `create` receives. Either has `undefined` if it may be absent. */
export interface Param<Out = unknown, In = Out> {
  readonly spec: ParamSpec;
  /** Throws a UserError that starts with `name`. */
  parse(value: unknown, name: string): Out;
  /** Only carries the type. */
  readonly input?: (value: In) => void;
}

export type Declared<Options, Out, In = Out> = Options extends { default: unknown }
  ? Param<Out, In | undefined>
  : Options extends { optional: true }
    ? Param<Out | undefined, In | undefined>
    : Param<Out, In>;

function refuse(name: string, expected: string, value: unknown): never {
  const node = isClip(value) ? 'a clip' : isSound(value) ? 'a sound' : undefined;
  const shown = node ?? (typeof value === 'number' ? String(value) : JSON.stringify(value));
  throw new UserError(`${name} must be ${expected}, got ${shown.length > 60 ? `${shown.slice(0, 60)}…` : shown}.`);
}

/** Joins words as "a, b or c". */
export const anyOf = (words: readonly Literal[]): string =>
  words.length < 2 ? words.join() : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;

function param<Result>(spec: ParamSpec, parse: Param['parse']): Result {
  return { spec, parse } as Result;
}

function numberParam<Result>(kind: 'int' | 'float', options: NumberOptions): Result {
  const { min = -Infinity, max = Infinity } = options;
  const bounds =
    min > -Infinity && max < Infinity
      ? ` from ${min} to ${max}`
      : (min > -Infinity ? ` of at least ${min}` : '') + (max < Infinity ? ` of at most ${max}` : '');
  const isNumber = kind === 'int' ? Number.isSafeInteger : Number.isFinite;
  return param({ kind, ...options }, (value, name) =>
    isNumber(value) && (value as number) >= min && (value as number) <= max
      ? value
      : refuse(name, `a ${kind === 'int' ? 'whole ' : ''}number${bounds}`, value),
  );
}

export const int = <const O extends NumberOptions>(options: O): Declared<O, number> => numberParam('int', options);

export const float = <const O extends NumberOptions>(options: O): Declared<O, number> => numberParam('float', options);

/** Takes 0 and 1 too, as VapourSynth does. */
export function bool<const O extends CommonOptions & { default?: boolean }>(options: O): Declared<O, boolean> {
  return param({ kind: 'bool', ...options }, (value, name) =>
    typeof value === 'boolean' || value === 0 || value === 1 ? Boolean(value) : refuse(name, 'true or false', value),
  );
}

export function choice<
  const T extends string | number,
  const O extends CommonOptions & { default?: NoInfer<T>; labels?: readonly string[] },
>(choices: readonly T[], options: O): Declared<O, T> {
  return param({ kind: 'choice', choices, ...options }, (value, name) =>
    choices.includes(value as T) ? value : refuse(name, anyOf(choices), value),
  );
}

export function text<const O extends CommonOptions & { default?: string }>(options: O): Declared<O, string> {
  return param({ kind: 'text', ...options }, (value, name) =>
    typeof value === 'string' ? value : refuse(name, 'text', value),
  );
}

/** Which formats a filter works on. */
export interface FormatRule {
  /** Completes "must be ...". */
  readonly words: string;
  test(format: VideoFormat): boolean;
}

export const INTEGER: FormatRule = { words: '8 to 16-bit integer', test: (format) => format.sampleType === 'integer' };

export const INTEGER_OR_FLOAT: FormatRule = {
  words: '8 to 16-bit integer or 32-bit float',
  test: (format) => format.sampleType === 'integer' || format.bits === 32,
};

export type ClipOptions = Partial<CommonOptions> & { readonly accepts?: FormatRule };

export function clip<const O extends ClipOptions = Record<never, never>>(options?: O): Declared<O, Clip> {
  const { accepts, ...rest }: ClipOptions = options ?? {};
  return param({ kind: 'clip', doc: 'The video to work on.', formats: accepts?.words, ...rest }, (value, name) => {
    if (!isClip(value)) return refuse(name, 'a clip', value);
    if (accepts?.test(value.format) === false) {
      throw new UserError(`${name} must be ${accepts.words}, got ${value.format.name}.`);
    }
    return value;
  });
}

type SoundOptions = Partial<CommonOptions> & Pick<ParamSpec, 'followsCut'>;

export function sound<const O extends SoundOptions = Record<never, never>>(options?: O): Declared<O, Sound> {
  return param({ kind: 'sound', doc: 'The sound to work on.', ...options }, (value, name) =>
    isSound(value) ? value : refuse(name, 'a sound', value),
  );
}

/** A pixel format, by name or as an object. */
export function format<const O extends CommonOptions & { default?: string }>(
  options: O,
): Declared<O, VideoFormat, VideoFormat | string> {
  const names = FORMATS.map(({ name }) => name);
  return param({ kind: 'format', ...options }, (value, name) => {
    if (FORMATS.includes(value as VideoFormat)) return value;
    if (typeof value !== 'string') return refuse(name, 'a format name such as YUV420P8', value);
    const found = findFormat(value);
    if (!found) throw new UserError(`${name} names no format with "${value}"${suggestion(value, names)}`);
    return found;
  });
}

/** The content of a small file, such as overrides or weights. A recipe gives its name. */
export interface FileArgument {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Set when the step did not ask for this file, which is then only for what the filter cannot do without it. */
  readonly standby?: boolean;
}

export const isFile = (value: unknown): value is FileArgument =>
  (value as Partial<FileArgument> | null | undefined)?.bytes instanceof Uint8Array;

export function file<const O extends CommonOptions & { standby?: string }>(options: O): Declared<O, FileArgument> {
  return param({ kind: 'file', ...options }, (value, name) => (isFile(value) ? value : refuse(name, 'a file', value)));
}

/** One or more values of a kind. `item` gives the range and the description; `options` are the list's own. */
export function list<
  Out,
  In,
  const O extends { default?: readonly Literal[]; optional?: boolean; maxLength?: number } = Record<never, never>,
>(item: Param<Out, In>, options?: O): Declared<O, readonly Out[], In | readonly In[]> {
  const most = options?.maxLength ?? Infinity;
  return param({ ...item.spec, list: true, ...options }, (value, name) => {
    const values: unknown[] = Array.isArray(value) ? value : [value];
    if (values.length === 0 || values.length > most) {
      refuse(name, most < Infinity ? `a list of 1 to ${most} values` : 'a list with a value in it', value);
    }
    return values.map((each) => item.parse(each, name));
  });
}

/** Plane numbers. Left out, it is undefined, which `selectPlanes` takes as all of them. */
export function planes(
  options: Partial<CommonOptions> = {},
): Param<readonly number[] | undefined, number | readonly number[] | undefined> {
  const doc = 'The planes to work on, all by default. The others pass through.';
  return param({ kind: 'planes', doc, advanced: true, optional: true, ...options }, (value, name) => {
    const values: unknown[] = Array.isArray(value) ? value : [value];
    const valid = values.every((each) => each === 0 || each === 1 || each === 2);
    return valid && new Set(values).size === values.length ? values : refuse(name, 'a list of 0, 1 and 2', value);
  });
}

/** Checks a `planes` argument against a format, and says for each plane whether it was chosen. */
export function selectPlanes({ numPlanes, name }: VideoFormat, chosen: readonly number[] | undefined): boolean[] {
  const missing = chosen?.find((plane) => plane >= numPlanes);
  if (missing !== undefined) throw new UserError(`planes names plane ${missing}, which ${name} does not have.`);
  return Array.from({ length: numPlanes }, (_, plane) => chosen?.includes(plane) ?? true);
}

/** A switch that chose a CPU path in the original filter. */
export const noEffect = (): Param<number | undefined> =>
  int({ optional: true, advanced: true, noEffect: true, doc: 'Has no effect. Accepted so that arguments carry over.' });

/** The same, where the original takes true or false. */
export const noEffectSwitch = bool({ optional: true, advanced: true, noEffect: true, doc: noEffect().spec.doc });
