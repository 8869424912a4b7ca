// The module `reweave/plugin`: all that a plugin can import.
import {
  type Arguments,
  defineFilter as defineEngineFilter,
  type FilterDeclaration,
  type FilterDescription,
  type Input,
  type Params,
  SOUND_GROUP,
} from '../../engine/define-filter.ts';
import * as params from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { resolveInPackage } from '../plugins/paths.ts';
import { ask } from './bridge.ts';
import { Clip, sendable } from './clip.ts';
import type { Format } from './formats.ts';
import { declared, loading } from './modules.ts';
import { Sound } from './sound.ts';

export { bool, choice, float, int, INTEGER, INTEGER_OR_FLOAT, list, planes, text } from '../../engine/params.ts';
export { UserError } from '../../platform/errors.ts';
export type { Clip } from './clip.ts';
export { core, type Core } from './core.ts';
export { type Format, formats, GRAY, RGB, YUV } from './formats.ts';
export type { Frame } from './frame.ts';
export type { Sound } from './sound.ts';
export { vsutil } from './vsutil.ts';

export const clip = params.clip as unknown as <const O extends params.ClipOptions = Record<never, never>>(
  options?: O & params.ClipOptions,
) => params.Declared<O, Clip>;

/** The track that a filter of the group "Sound" works on. */
export function sound(): params.Param<Sound> {
  function parse(value: unknown, name: string): Sound {
    if (value instanceof Sound) return value;
    throw new UserError(`${name} must be a sound.`);
  }
  return { spec: params.sound().spec, parse };
}

export const format = params.format as unknown as <const O extends params.CommonOptions & { default?: string }>(
  options: O,
) => params.Declared<O, Format, Format | string>;

/** A file that the user adds. `create` receives its name, to pass on to a filter that reads files. */
export function file<const O extends params.CommonOptions>(options: O): params.Declared<O, string> {
  const { spec, parse } = params.text(options) as params.Param;
  return { spec: { ...spec, kind: 'file' }, parse } as params.Declared<O, string>;
}

type EngineOnly = 'create' | 'analyse' | 'advise' | 'files';

export interface PluginDeclaration<P extends Params, Out = Clip> extends Omit<
  FilterDeclaration<P>,
  EngineOnly | 'aliases'
> {
  /** Checks what the parameters alone cannot, throwing a UserError that starts in lower case, and makes the clip. */
  create(args: Arguments<P>): Out;
}

/** The engine's own `defineFilter`, over the clips of the sandbox. Export the result from the plugin's main module. */
export function defineFilter<P extends Params, Out extends Clip | Sound = Clip>(
  declaration: PluginDeclaration<P, Out>,
): ((args: Input<P>) => Out) & { readonly description: FilterDescription } {
  const unknown = ['analyse', 'advise', 'files', 'aliases'].find((key) => key in declaration);
  if (unknown) throw new UserError(`${declaration.id}: a plugin's filter cannot have "${unknown}".`);
  if (typeof declaration.create !== 'function') throw new UserError(`${declaration.id}: create must be a function.`);
  function create(args: Arguments<P>): unknown {
    const made = declaration.create(args);
    const isSound = declaration.group === SOUND_GROUP;
    if (!(made instanceof (isSound ? Sound : Clip)))
      throw new UserError(`create must return a ${isSound ? 'sound' : 'clip'}.`);
    return made;
  }
  const filter = defineEngineFilter({ ...declaration, create } as FilterDeclaration<P>);
  declared.add(filter);
  return filter as never;
}

export interface KernelOptions {
  /** From 1 to 8, all of one size and format. Frame `n` of the result is made from frame `n` of each. */
  readonly clips: Clip | readonly Clip[];
  /** Up to 64 numbers. */
  readonly args?: readonly number[];
  /** The planes to make, all by default. The others come from the first clip. */
  readonly planes?: readonly number[];
  /** The result's, where they are not those of the clips. */
  readonly format?: Format | string;
  readonly width?: number;
  readonly height?: number;
}

export type Kernel = (options: KernelOptions) => Clip;

function kernel(language: 'wasm' | 'wgsl', path: string, name: string): Kernel {
  const { plugin } = loading;
  if (!plugin) throw new UserError(`Call ${language}Kernel at the top of a module, outside any function.`);
  const file = resolveInPackage('', path);
  return ({ clips, ...options }) =>
    Clip.from(ask({ ...sendable({ ...options, clips: [clips].flat() }), op: 'kernel', language, plugin, file, name }));
}

/** An exported function of a WebAssembly file. `path` counts from the package's folder. */
export const wasmKernel = (path: string, name: string): Kernel => kernel('wasm', path, name);

/** A function of a WGSL file that gives one sample. `path` counts from the package's folder. */
export const wgslKernel = (path: string, name: string): Kernel => kernel('wgsl', path, name);
