// What a kind of folder implements. `kinds.ts` lists them.
import type { OpenOptions } from '../media/open-source.ts';
import type { OpenedSource } from '../dialects/mkvmerge/open-tracks.ts';
import type { InputFile } from '../platform/files.ts';
import type { Folder } from '../platform/folders.ts';
import type { Job } from './job.ts';

export interface PlanContext {
  /** Fonts are to be attached whether or not they are used. */
  readonly allFonts?: boolean;
  readonly signal?: AbortSignal;
}

export interface KindPlan<Detail = unknown, Survey = unknown> {
  readonly jobs: readonly Job<Detail>[];
  /** About the folder rather than one job. */
  readonly warnings: readonly string[];
  /** Plain data for the kind's panel in the studio, such as the titles on a disc. */
  readonly survey?: Survey;
}

export interface OpenContext {
  readonly folder: Folder;
  /** Opens a file of the folder, or a key of the job's `joined` or `texts`. */
  open(name: string): Promise<InputFile>;
  warn(message: string): void;
  /** What the recipe asks of `openSource`, and where its progress goes. */
  readonly sourceOptions: OpenOptions;
  readonly signal?: AbortSignal;
}

export interface OpenedJob<Detail = unknown> {
  /** In place of the planned one, for what is only known once the inputs are open, such as track ids. */
  readonly job?: Job<Detail>;
  /** Tracks and packets to use for these names of `mux.inputs`, in place of what `openTracks` would find. */
  readonly sources?: ReadonlyMap<string, OpenedSource>;
}

/** `Settings` is plain data whose keys are all optional: the command's options, or what the kind's panel holds. */
export interface FolderKind<Settings = object, Detail = unknown, Survey = unknown> {
  /** Goes by the listing alone. */
  recognise(folder: Folder): boolean;
  /** Throws a UserError if nothing can be planned. A fault in one job is that job's `problem`. */
  plan(folder: Folder, settings: Settings, context: PlanContext): Promise<KindPlan<Detail, Survey>>;
  /** Called just before a job runs. */
  open?(job: Job<Detail>, context: OpenContext): Promise<OpenedJob<Detail>>;
}
