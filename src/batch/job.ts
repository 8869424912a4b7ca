// One output of a batch, as plain data: it is sent to workers, edited in the plan's table and stored with the queue.
import type { DiagnosisOptions } from '../filters/fields/diagnosis/options.ts';
import type { Edition, Tag, TrackType } from '../matroska/model.ts';
import type { MuxPlan } from '../dialects/mkvmerge/plan.ts';
import type { PresetName } from '../project/preset-names.ts';
import type { Recipe } from '../project/schema.ts';

/** A file of the folder, or its bytes from `start` to before `end`. */
export interface Part {
  readonly path: string;
  readonly start?: number;
  readonly end?: number;
}

export interface Treatment {
  readonly recipe: Recipe | PresetName;
  /** For a preset that looks at the pictures. */
  readonly diagnosis?: DiagnosisOptions;
}

/** A track as the plan shows it. */
export interface PlannedTrack {
  readonly type: TrackType;
  readonly codec: string;
  readonly language?: string;
  readonly name?: string;
  readonly default?: boolean;
  readonly forced?: boolean;
  /** Its input's place in `mux.inputs`, and its id there. Only a track that has this can be edited in the plan. */
  readonly at?: readonly [input: number, id: number];
  readonly dropped?: boolean;
}

export interface Job<Detail = unknown> {
  /** Counts from the output folder. Make it with `safePath`. */
  readonly output: string;
  /** The files of the folder that it reads, the main one first. */
  readonly inputs: readonly string[];
  /** What the inputs' names do not tell, such as which title of a disc it is. */
  readonly about?: string;
  /** Track choices, flags, order, title and attachments. File names are paths in the folder, or keys of `joined` or `texts`. */
  readonly mux: MuxPlan;
  /** Inputs that are several files or ranges, one after another. */
  readonly joined?: Readonly<Record<string, readonly Part[]>>;
  /** Inputs that are small texts of the plan's own. */
  readonly texts?: Readonly<Record<string, string>>;
  /** In place of the inputs' chapters. */
  readonly editions?: readonly Edition[];
  /** Global tags, besides the inputs' own. */
  readonly tags?: readonly Tag[];
  /** When it was shot, in milliseconds since 1970: the Matroska date and, where it can be set, the file's time. */
  readonly date?: number;
  /** Used unless the user chooses one for the whole batch. With neither, every track is copied. */
  readonly treatment?: Treatment;
  /** Asks for the fonts that its subtitles use and no others, and names the files to try first. */
  readonly fonts?: readonly string[];
  /** `CRC` in the output's name stands for the file's CRC-32. */
  readonly crc?: boolean;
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

/** A mux of whole files, with no options. */
export const muxOf = (...files: string[]): MuxPlan => ({
  inputs: files.map((file) => ({ file, tracks: {} })),
  attachments: [],
  globalTags: [],
});
