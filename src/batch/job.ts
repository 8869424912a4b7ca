// One output of a batch, as plain data: it is sent to workers, and shown and edited in the plan's table.
import type { DiagnosisOptions } from '../filters/fields/diagnosis/options.ts';
import type { TrackType } from '../matroska/model.ts';
import type { Part } from '../platform/joined-file.ts';
import type { PresetName } from '../project/preset-names.ts';
import type { Project } from '../project/project.ts';
import type { Recipe } from '../project/schema.ts';
import type { KindName } from './kinds.ts';

/** A recipe or a preset for every video. It joins each job's project when that is opened. */
export interface Treatment {
  readonly recipe: Recipe | PresetName;
  /** For a preset that looks at the pictures. */
  readonly diagnosis?: DiagnosisOptions;
  /** Changes with the files that the recipe's steps read. */
  readonly revision?: string;
}

export interface TrackEdit {
  readonly keep?: boolean;
  readonly language?: string;
  readonly name?: string;
  readonly default?: boolean;
  readonly forced?: boolean;
}

/** By the key of each track. */
export type TrackEdits = Readonly<Partial<Record<string, TrackEdit>>>;

/** A track as the plan shows it. */
export interface PlannedTrack extends TrackEdit {
  /** Names the track by its input and its UID or stream id, so it holds when the tracks are reordered. */
  readonly key: string;
  readonly input: string;
  /** Its place among that input's tracks, from 0. */
  readonly place: number;
  readonly type: TrackType;
  readonly codec: string;
  readonly keep: boolean;
}

export interface Job<Detail = unknown> {
  /** Counts from the output folder. Make it with `safePath`. */
  readonly output: string;
  /** The files of the folder that it reads, the main one first. */
  readonly inputs: readonly string[];
  /** The files that tell its video, recording or disc from any other. By default, the first input. */
  readonly origin?: readonly string[];
  /** Which title or episode it is, where the origin does not tell. */
  readonly part?: string;
  /** What the inputs' names do not tell, such as which title of a disc it is. */
  readonly about?: string;
  /** Its names are paths in the folder, keys of `joined`, or those of the inputs that its kind opens. */
  readonly project: Project;
  /** Inputs that are several files or ranges, one after another. */
  readonly joined?: Readonly<Record<string, readonly Part[]>>;
  /** Used unless the user chooses one for the whole batch. With neither, every track is copied. */
  readonly treatment?: Treatment;
  readonly trackEdits?: TrackEdits;
  /** Asks for the fonts that its subtitles use and no others, and names the files to try first. */
  readonly fonts?: readonly string[];
  /** `CRC` in the output's name stands for the file's CRC-32. */
  readonly crc?: boolean;
  /** The name that earlier releases gave its output. A file of that name with the project's date counts as done. */
  readonly formerName?: string;
  /** Copies the first input as it is, and nothing else. */
  readonly copy?: boolean;
  /** Left out, they are read from the inputs when the plan is shown. */
  readonly tracks?: readonly PlannedTrack[];
  readonly warnings: readonly string[];
  /** Why it cannot run. It is shown in the plan, and fails in the queue. */
  readonly problem?: string;
  /** Whatever else its kind needs to open it. */
  readonly detail?: Detail;
}

export interface PlannedJob extends Job {
  readonly kind: KindName;
}

/** A project that copies its inputs as mkvmerge would, with their times as they are stored. */
export const remuxOf = (inputs: readonly string[], settings: Partial<Recipe> = {}): Project => ({
  inputs,
  recipe: { version: 2, timing: 'stored', matroska: { chapterLanguage: 'en' }, ...settings },
});

export const withRecipe = (project: Project, changes: Partial<Recipe>): Project => ({
  ...project,
  recipe: { ...project.recipe, ...changes },
});
