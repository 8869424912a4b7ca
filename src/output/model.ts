// A plan is a project that has been checked and worked out. What the user is shown beforehand is read from it, the
// runner carries it out, and the written files are held against it.
import type { Clip } from '../engine/clip.ts';
import type { StepFile } from '../engine/define-filter.ts';
import type { SoundFormat } from '../engine/sound/sound.ts';
import type { Timeline } from '../engine/timeline.ts';
import type { Attachment, Contents, Edition, Track } from '../matroska/model.ts';
import type { Media } from '../media/media.ts';
import type { InputFile } from '../platform/files.ts';
import type { InputChapters } from '../project/chapters.ts';
import type { Graph } from '../project/graph.ts';
import type { JoinedSource } from '../project/join.ts';
import type { OpenProject, Sequence } from '../project/project.ts';
import type { FrameRange } from '../project/ranges.ts';
import type { Recipe, Step } from '../project/schema.ts';
import type { TrackEntry } from '../project/schema/tracks.ts';
import type { AudioEncoding } from './audio/encode.ts';
import type { Cut, Piece, Placement, PlannedPart } from './pieces.ts';
import type { StreamSplit } from './splitter.ts';
import type { VideoEncoding } from './video/encoding.ts';

export const CONTAINERS = ['mkv', 'mp4', 'mov', 'webm', 'y4m'] as const;
export type Container = (typeof CONTAINERS)[number];

/** Takes a sentence for the user. */
export type Tell = (message: string) => void;

export interface Offer {
  /** The warning that it answers. */
  readonly warning: string;
  readonly label: string;
  readonly change: Partial<Recipe>;
}

/** What the stages of planning share. */
export interface Planning {
  readonly project: OpenProject;
  readonly container: Container;
  /** For what the output will lack, or do otherwise than was asked. */
  readonly warn: Tell;
  /** For what follows from the user's own choices, and for guesses. */
  readonly note: Tell;
  offer?(offer: Offer): void;
}

/** Frames of one input that a smart cut copies or encodes in one go. */
export interface SmartPiece {
  /** The input's place among the source's parts, and the first frame there. */
  readonly part: number;
  readonly from: number;
  /** The first frame in the output. */
  readonly first: number;
  readonly count: number;
  readonly isEncoded: boolean;
}

export interface SmartCut {
  readonly pieces: readonly SmartPiece[];
  /** The source frames that steps change. */
  readonly touched: readonly FrameRange[];
}

export type VideoPlan = { readonly clip: Clip } &
  /** `whyNotSmart` is the warning, where a smart cut was asked for. */
  (
    | { readonly kind: 'encode'; readonly whyNotSmart?: string; readonly encoding: VideoEncoding }
    /** `ranges` are source frames. They start on keyframes, unless the cut is `smart`. */
    | { readonly kind: 'copy'; readonly ranges: readonly FrameRange[]; readonly smart?: SmartCut }
    | { readonly kind: 'raw' }
  );

export type CopyPlan = Extract<VideoPlan, { kind: 'copy' }>;
export type EncodePlan = Extract<VideoPlan, { kind: 'encode' }>;

export interface PlannedSound {
  /** What all its parts are decoded to. */
  readonly decoded: SoundFormat;
  readonly steps: readonly Step[];
  /** That of the source's pictures, whose frames the steps' ranges count. */
  readonly timeline?: Timeline;
  readonly expand?: Graph['expandSound'];
  /** What the encoder is given. */
  readonly format: SoundFormat;
  readonly encoding: AudioEncoding;
}

export interface PlannedTrack {
  /** An encoder fills in its codec when it starts. */
  readonly header: Track;
  /** What messages call it. */
  readonly label: string;
  readonly entry: TrackEntry;
  readonly action: 'copy' | 'encode';
  /**
   * `whole` passes every packet of its parts through, on their stored clocks. `pictures` is the video that the plan
   * numbers by frame. `pieces` follows the cut.
   */
  readonly route: 'whole' | 'pictures' | 'pieces';
  readonly sequence: Sequence;
  /** One for each input of the sequence, or undefined where that lacks the track. */
  readonly parts: readonly (PlannedPart | undefined)[];
  readonly placements: readonly Placement[];
  readonly pieces: readonly Piece[];
  /** Of sound that is encoded. */
  readonly sound?: PlannedSound;
}

export interface PlannedAttachment extends Attachment {
  /** Of a split, only the first file gets it. */
  readonly once?: boolean;
}

/** Subtitles that are drawn into the pictures. */
export interface Burning {
  readonly tracks: readonly PlannedTrack[];
  /** The pictures with them. */
  readonly clip: Clip;
  /** Reading and drawing may add more. */
  readonly warnings: ReadonlySet<string>;
  /** Reads them and finds their fonts, which the first frame would otherwise wait for. */
  prepare(signal: AbortSignal, onProgress?: (fraction: number) => void): Promise<void>;
  /** Names all that decides what is drawn. */
  key(): Promise<string[]>;
}

/** One output file, or a series of them if it has a `split`. */
export interface FilePlan {
  readonly video?: VideoPlan;
  /** Absent if every track is passed through whole. */
  readonly cut?: Cut;
  readonly tracks: readonly PlannedTrack[];
  readonly burning?: Burning;
  /** The most bytes that the file may have. Its video is encoded to fill them. */
  readonly size?: number;
  /** The frames that must be keyframes. */
  readonly keyframes: readonly number[];
  readonly contents: Omit<Contents, 'tracks' | 'attachments'> & {
    readonly attachments: PlannedAttachment[];
    /** The title that the recipe's `events` give this file of a series. An empty one keeps a chapter's out of its name. */
    readonly eventTitle?: string;
  };
  /** Which frames of the whole it holds, if not all. */
  readonly frames?: readonly FrameRange[];
  /** Where to start further files, if that only shows while writing. */
  readonly split?: StreamSplit;
  /** The chapters of whole inputs, whose places only show while writing. `contents` then has an estimate. */
  readonly inputChapters?: readonly InputChapters[];
}

/** Further outputs of the same run, written once the first has passed its check. */
export interface Copies {
  readonly plans: readonly { readonly name: string; readonly plan: Plan }[];
  /** Has them read their pictures from the first output's files, until the result is disposed of. */
  useMaster?(files: readonly InputFile[], signal: AbortSignal): Disposable;
}

export interface Plan {
  readonly project: OpenProject;
  readonly container: Container;
  /** These three are absent from a plain remux, and from an output with no pictures. */
  readonly source?: JoinedSource;
  readonly graph?: Graph;
  /** That of all the outputs together. */
  readonly video?: VideoPlan;
  /** Likewise. */
  readonly editions: readonly Edition[];
  readonly outputs: readonly FilePlan[];
  readonly copies?: Copies;
  /** For the output files in turn. Those beyond the list get random ones. */
  readonly segmentUids: readonly Uint8Array[];
  /** The files that the pictures come from. An export resumes only if they are unchanged. */
  readonly pictureFiles: readonly InputFile[];
  /** The text files that steps want written afterwards. */
  readonly files: readonly StepFile[];
  /** What the output will lack or do differently, to show before the export starts. */
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
  /** Other ways to deal with some of the warnings. */
  readonly offers: readonly Offer[];
}

export interface PlanOptions {
  readonly container: Container;
  /** Built from the project's recipe and source. Needed if `needsFrames` says so. */
  readonly graph?: Graph;
  /** The further videos that steps and scripts name. They bring their sound and subtitles. */
  readonly clips?: ReadonlyMap<string, Media>;
  /** Any other files that the pictures come from. */
  readonly inputs?: readonly InputFile[];
}

/** All of a plan but what it tells the user. */
export type Draft = Omit<Plan, 'project' | 'container' | 'warnings' | 'notes' | 'offers'>;

/** One file with all the frames, before any are set apart for other files. */
export interface WholePlan extends Draft {
  readonly source: JoinedSource;
  readonly graph: Graph;
  readonly outputs: readonly [FilePlan];
  /** Plans a file of only some of the frames, with these chapters. */
  slice(frames: readonly FrameRange[], editions: (video: VideoPlan) => Edition[]): FilePlan & { video: VideoPlan };
}
