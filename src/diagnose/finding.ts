// What a kind of finding is. Each has a file in this folder, and a line in kinds.ts.
import type { Clip, Job } from '../engine/clip.ts';
import type { Rect } from '../engine/format.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import type { FieldOrder } from '../engine/props.ts';
import type { Sound } from '../engine/sound/sound.ts';
import type { DiagnosisOptions } from '../filters/fields/diagnosis/options.ts';
import type { Source } from '../media/source.ts';
import type { FilterCall } from '../script/calls.ts';
import type { Excerpt } from './excerpts.ts';

/** A step of a recipe. It says what is wanted, and holds no number that another file would contradict. */
export interface FixStep {
  readonly filter: string;
  readonly args?: Record<string, unknown>;
  readonly as?: string;
}

export interface Found {
  /** A few plain words, such as "Hum, 50 Hz". */
  readonly title: string;
  /** A sentence or two for someone who has never met the word. */
  readonly summary: string;
  /** Only a sure finding is ticked in the studio, and applied by the `restore` preset. */
  readonly sure: boolean;
  /** What repairs it. Absent where nothing can. */
  readonly steps?: readonly FixStep[];
}

/** A first and a last frame of the source. */
export type Frames = readonly [first: number, last: number];

/** One of several ways to repair a finding. */
export interface Way {
  /** For a button, such as "16:9". */
  readonly label: string;
  readonly steps: readonly FixStep[];
}

export interface FoundInPicture extends Found {
  /** The source frame that shows it best. */
  readonly frame: number;
  /** Where the user has a choice. `steps` are those of the first. */
  readonly ways?: readonly Way[];
  /** Frames that the fix cuts out, in order. */
  readonly cuts?: readonly Frames[];
  /** Where it is, for the timeline. `cuts` are marked anyway. */
  readonly places?: readonly Frames[];
  /** The part of that frame to show pixel for pixel, where the fault is too fine for a small picture. */
  detail?(job: Job): Promise<Rect>;
  /** No single frame shows it, so its evidence is a short loop. */
  readonly inMotion?: boolean;
  /** Stand in for the steps in the evidence, if those must read the whole clip first. */
  readonly quickSteps?: readonly FixStep[];
  /** It puts the fields right, so its steps go before all but the repairs that work on the fields as they are stored. */
  readonly first?: boolean;
  /** Filters that do the same job, and make way for the fix. Its own always do. */
  readonly replaces?: readonly string[];
  /**
   * Whether these filter calls, which lead from the source to `result`, really repair it.
   * By default they do if each filter of the fix is among them.
   */
  isFixedBy?(calls: readonly FilterCall[], result: Clip): boolean;
}

export interface FoundInSound extends Found {
  /** When it is heard best. */
  readonly seconds: number;
}

export interface Pictures {
  readonly clip: Clip;
  /** Where reading is cheap to start. */
  readonly keyframes?: readonly { readonly frame: number }[];
  /** The files that `clip` was joined from. */
  readonly parts?: readonly { readonly source: Source; readonly firstFrame: number }[];
  /** The user's settings for the look at the fields. */
  readonly tuning?: DiagnosisOptions;
}

/** The pictures, as a kind of finding is given them. */
export interface Sampled extends Pictures {
  /**
   * What most kinds look at. `restore` gives them with the sure fixes of the kinds before this one applied, so their
   * size and rate may differ from those of `clip`, which is always the source.
   */
  excerpts(): Promise<readonly Excerpt[]>;
  /** Of the excerpts, as measured. The flag of `clip` may be wrong. */
  order(): Promise<FieldOrder>;
}

interface Kind<Subject, Result> {
  /** Its name in `reweave diagnose --json`. */
  readonly kind: string;
  /** Undefined if nothing is wrong. */
  examine(subject: Subject, context: AnalysisContext): Promise<Result | undefined>;
}

export interface PictureKind extends Kind<Sampled, FoundInPicture> {
  /** It reads the whole file, so it runs after all the others. */
  readonly everyFrame?: boolean;
  /** Spares `restore` that pass. */
  readonly neverSure?: boolean | ((pictures: Pictures) => boolean);
}

/** Is given each whole track in turn, in source time. */
export type SoundKind = Kind<Sound, FoundInSound>;
