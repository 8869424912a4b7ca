// What a kind of folder implements. `kinds.ts` lists them.
import type { Media } from '../media/media.ts';
import type { MediaOptions } from '../media/open-media.ts';
import type { Folder } from '../platform/folders.ts';
import type { ProjectFiles } from '../project/project.ts';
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
  readonly files: ProjectFiles;
  /** How the recipe wants the pictures read, and where the progress of that goes. */
  readonly options: MediaOptions;
}

/** `Settings` is plain data whose keys are all optional: the command's options, or what the kind's panel holds. */
export interface FolderKind<Settings = object, Detail = unknown, Survey = unknown> {
  /** Goes by the listing alone. */
  recognise(folder: Folder): boolean;
  /** Throws a UserError if nothing can be planned. A fault in one job is that job's `problem`. */
  plan(folder: Folder, settings: Settings, context: PlanContext): Promise<KindPlan<Detail, Survey>>;
  /** Opens the inputs that are more than a file, by their names in the project. The caller disposes of them. */
  open?(job: Job<Detail>, context: OpenContext): Promise<ReadonlyMap<string, Media>>;
}
