import { isUserError, UserError } from '../platform/errors.ts';
import type { Clip } from './clip.ts';
import type { AnalysisContext } from './measurement.ts';
import type { Param, ParamSpec } from './params.ts';
import { suggestion } from './suggest.ts';

/** The headings of the step picker, in its order: each is a kind of problem. */
export const GROUPS = [
  'Interlacing',
  'Tape and film damage',
  'Borders and size',
  'Noise',
  'Edges and halos',
  'Colour',
  'Time',
  'Masks and mixing',
  'Building blocks',
] as const;

/** Filters of sound have a picker of their own, with this heading. */
export const SOUND_GROUP = 'Sound';

export type Group = (typeof GROUPS)[number] | typeof SOUND_GROUP;

export type Params = Record<string, Param<unknown, never>>;

/** What `create` receives: checked, with the defaults filled in. */
export type Arguments<P extends Params> = { readonly [K in keyof P]: ReturnType<P[K]['parse']> };

type InputOf<T> = T extends Param<unknown, infer In> ? In : never;

/** What a caller passes. */
export type Input<P extends Params> = {
  readonly [K in keyof P as undefined extends InputOf<P[K]> ? never : K]: InputOf<P[K]>;
} & { readonly [K in keyof P as undefined extends InputOf<P[K]> ? K : never]?: InputOf<P[K]> };

/** Says that a step is wrong for its input, though it can run. */
export interface Advice {
  readonly message: string;
  /** A step to put before this one. */
  readonly fix?: { readonly filter: string; readonly args?: Record<string, unknown> };
  /** Arguments to give this step, and the words for a button that does so. */
  readonly change?: { readonly label: string; readonly args: Record<string, unknown> };
}

/** The video that a recipe is applied to. Steps measure it, and count in its frames. */
export interface Footage {
  readonly source: Clip;
  /** The source after the trims. */
  readonly trimmed: Clip;
  /** Where reading the source is cheap to start. */
  readonly keyframes?: readonly { readonly frame: number }[];
}

export interface BuildContext extends AnalysisContext {
  /** Absent for a filter that is built outside a recipe. */
  readonly footage?: Footage;
}

/** A text file that a step writes beside an export, such as a log of its decisions. */
export interface StepFile {
  readonly name: string;
  /** Best asked for after the frames, when most of the work is done. */
  text(context: AnalysisContext): Promise<string>;
}

interface About {
  /** As in VapourSynth: `namespace.Name`. */
  readonly id: string;
  readonly aliases?: readonly string[];
  /** The original's arguments in its order, between spaces, if `params` is in another or lacks some of them. */
  readonly positions?: string;
  /** Named for the problem that it solves. */
  readonly title: string;
  readonly summary: string;
  readonly group: Group;
  /** Further words that a search finds it by, such as those of other tools. */
  readonly keywords?: readonly string[];
  /** Who devised the algorithm. */
  readonly credit?: string;
}

/** `Out` is what the filter makes: a clip, or a sound. */
export interface FilterDeclaration<P extends Params, Out = Clip> extends About {
  readonly params: P;
  /** Checks what the parameters alone cannot, throwing a UserError that starts in lower case, and makes the clip. */
  create(args: Arguments<P>): Out;
  /** Takes the place of `create` in a recipe, for a filter that must see pixels to know its length or size. */
  analyse?(args: Arguments<P>, context: BuildContext): Promise<Out>;
  advise?(args: Arguments<P>): Advice | undefined;
  /** `result` is the clip that was made from `args`. */
  files?(args: Arguments<P>, result: Out): StepFile[];
}

/** A filter as plain data. */
export interface FilterDescription extends About {
  readonly params: readonly (ParamSpec & { readonly name: string; readonly required: boolean })[];
}

/** What arguments that are given by position are called: the original's, and then our own. */
export const positionalNames = ({ positions, params }: Pick<FilterDescription, 'positions' | 'params'>): string[] => [
  ...new Set([...(positions?.split(' ') ?? []), ...params.map(({ name }) => name)]),
];

/** A filter whose arguments come from a user, and have no type yet. */
export interface AnyFilter<Out = Clip> {
  readonly description: FilterDescription;
  /** With no context, it does not `analyse`. */
  build(
    args: Record<string, unknown>,
    context: BuildContext | undefined,
  ): Promise<{ clip: Out; advice?: Advice; files?: StepFile[] }>;
}

/** In our own code, a filter is a function: `crop({ clip, left: 8 })`. */
export type Filter<P extends Params, Out = Clip> = ((args: Input<P>) => Out) & AnyFilter<Out>;

const isRequired = (spec: ParamSpec): boolean => spec.default === undefined && !spec.optional;

function parseArguments<P extends Params>(params: P, given: Record<string, unknown>): Arguments<P> {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(params, name));
  if (unknown !== undefined) {
    throw new UserError(`there is no argument "${unknown}"${suggestion(unknown, Object.keys(params))}`);
  }
  const parsed = Object.entries(params).map(([name, param]) => {
    const value = given[name] ?? param.spec.default;
    if (value === undefined && isRequired(param.spec)) throw new UserError(`${name} is required.`);
    return [name, value === undefined ? undefined : param.parse(value, name)];
  });
  return Object.fromEntries(parsed) as Arguments<P>;
}

export function defineFilter<P extends Params, Out = Clip>(declaration: FilterDeclaration<P, Out>): Filter<P, Out> {
  const { params, create, analyse, advise, files, ...about } = declaration;
  const shortName = about.id.slice(about.id.indexOf('.') + 1);
  const named = (error: unknown) => (isUserError(error) ? new UserError(`${shortName}: ${error.message}`) : error);

  function call(given: Input<P>): Out {
    try {
      return create(parseArguments(params, given));
    } catch (error) {
      throw named(error);
    }
  }

  const build: AnyFilter<Out>['build'] = async (given, context) => {
    try {
      const args = parseArguments(params, given);
      const clip = analyse && context ? await analyse(args, context) : create(args);
      return { clip, advice: advise?.(args), files: files?.(args, clip) };
    } catch (error) {
      throw named(error);
    }
  };

  const described = Object.entries(params).map(([name, { spec }]) => ({ name, ...spec, required: isRequired(spec) }));
  return Object.assign(call, { build, description: { ...about, params: described } });
}
