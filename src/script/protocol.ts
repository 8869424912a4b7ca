// What the engine and the code in the sandbox say to each other. All of it travels as JSON.
import type { Literal } from '../engine/params.ts';
import type { PropValue } from '../engine/props.ts';
import type { Rational } from '../engine/rational.ts';

/** The name that a script has in stack traces. */
export const SCRIPT_FILE = 'script.js';

export type Props = Record<string, PropValue>;

/** A clip as the sandbox knows it. Its pixels stay in the engine. */
export interface ClipFacts {
  readonly clip: number;
  readonly width: number;
  readonly height: number;
  readonly numFrames: number;
  readonly format: string;
  readonly fps: Rational | null;
  readonly props: Props;
}

export interface FrameFacts {
  readonly of: ClipFacts;
  readonly n: number;
  readonly props: Props;
}

/** A sound is known in the sandbox only by the filters that it has been through. */
export interface SoundCall {
  readonly filter: string;
  readonly args: Record<string, unknown>;
}

/** What a sandbox starts with. */
export interface World {
  /** The engine's own filters. */
  readonly filters: readonly string[];
  /** The filters of sound: the engine's own, and those of plugins. */
  readonly soundFilters: readonly string[];
  /** The package that holds each further filter. */
  readonly plugins: Readonly<Record<string, string>>;
  /** Follows the message about an unknown filter. */
  readonly missing: string;
  readonly threads: number;
  readonly cacheMegabytes: number;
  readonly mostCacheMegabytes: number;
  readonly version: string;
  /** The well-known functions that our own filters can stand in for. */
  readonly standIns: readonly string[];
}

/** A VapourSynth script. */
export interface PythonScript {
  readonly code: string;
  /** Its file's name. */
  readonly name: string;
  /** Global variables, as from vspipe's `-a`. */
  readonly args: Readonly<Record<string, string>>;
}

/** The size of each file in a folder, and null for each folder in it. */
export type Listing = Readonly<Record<string, number | null>>;

export type Given = Literal | ClipFacts;

/** The one task that a sandbox is started for. */
export type MainTask =
  | { readonly kind: 'script'; readonly code: string; readonly source: ClipFacts }
  | ({ readonly kind: 'python' } & PythonScript)
  | { readonly kind: 'describe'; readonly plugin: string }
  | { readonly kind: 'soundFilter'; readonly id: string; readonly args: Readonly<Record<string, Given | Given[]>> }
  | { readonly kind: 'filter'; readonly id: string; readonly args: Readonly<Record<string, Given | Given[]>> };

/** Calls a function that the main task gave to FrameEval or ModifyFrame. */
export interface FrameTask {
  readonly kind: 'frame';
  readonly callback: number;
  readonly n: number;
  readonly frames: readonly FrameFacts[];
}

export type Task = (MainTask & { readonly world: World }) | FrameTask;

export type Answer = { readonly value?: unknown } | { readonly refusal: string };

export type LogLevel = 'info' | 'warning' | 'error';

export interface Note {
  readonly text: string;
  /** The script's line, from 1. */
  readonly line?: number;
}

export interface LogEntry extends Note {
  readonly level: LogLevel;
}

/** The innermost line of the script that a stack trace passes through. */
export function scriptLineOf(stack: string): number | undefined {
  const line = /[ (]script\.js:(\d+)/.exec(stack)?.[1];
  return line === undefined ? undefined : Number(line);
}
