// The plain data that passes between the page and the engine worker.
import type { Advice } from '../../engine/define-filter.ts';
import type { Rect, Shape } from '../../engine/format.ts';
import type { FrameProps } from '../../engine/props.ts';
import type { Attachment, Edition } from '../../matroska/model.ts';
import type { InputTrack, Media } from '../../media/media.ts';
import type { FileInfo } from '../../media/source.ts';
import type { Project } from '../../project/project.ts';
import type { Note } from '../../script/protocol.ts';

/** In place of a step's index: the source, before the trims. */
export const SOURCE = -1;
/** Likewise: the video that is compared with the project's, and the clip that it is lined up with. */
export const [OTHER, OTHER_INPUT] = [-2, -3];

/** The studio's one document: a project, with its files. */
export interface Draft extends Project {
  /** All that the inputs and the recipe name. No two have the same name. */
  readonly files: readonly File[];
}

export type AttachmentSummary = Omit<Attachment, 'read'>;

export interface MediaSummary extends Pick<Media, 'format' | 'info' | 'tags' | 'warnings' | 'encoding' | 'guessed'> {
  /** `extensions` are those of the files that a track is extracted to. */
  readonly tracks: readonly (InputTrack & { readonly extensions: readonly string[] })[];
  readonly attachments: readonly AttachmentSummary[];
  /** Some lines of a text file, by which to judge its encoding. */
  readonly sample?: string;
}

/** What the inputs of a draft hold. */
export interface Opened {
  /** By the inputs' names. */
  readonly media: ReadonlyMap<string, MediaSummary>;
  /** The inputs' own chapters, in the time of the joined source. */
  readonly editions: readonly Edition[];
  /** Undefined if the main file has no pictures, or they have not been indexed yet. */
  readonly video?: VideoSummary;
}

export interface ClipSummary extends Shape {
  readonly frames: number;
  /** Null if the rate varies. */
  readonly fps: number | null;
  readonly seconds: number;
  readonly props: FrameProps;
}

/** The pictures of the main file and of those that are joined to it. */
export interface VideoSummary {
  /** The same for as long as the pictures are. */
  readonly id: string;
  readonly parts: readonly { readonly name: string; readonly firstFrame: number }[];
  /** This and the next three are about the first part. */
  readonly file: File;
  readonly info: FileInfo;
  /** The `index` of the stream that is shown. */
  readonly stream: number;
  /** FFmpeg's name for the video codec. */
  readonly codec: string;
  readonly clip: ClipSummary;
  readonly frames: number;
  /** When each frame starts, in seconds, and then when the last one ends. */
  readonly times: Float64Array;
  readonly keyframes: readonly number[];
  /** Whether the repeat flags of soft telecine are being followed. Undefined if the file has none. */
  readonly pulldown?: boolean;
  readonly warnings: readonly string[];
}

/** What is known while a file is being indexed. */
export interface OpeningNews {
  readonly file?: string;
  readonly progress?: number;
  readonly poster?: { readonly bitmap: ImageBitmap; readonly rotation: number };
}

export interface StepSummary {
  /** The step whose output it works on, or SOURCE. */
  readonly input: number;
  readonly clip: ClipSummary;
  readonly error?: string;
  readonly advice?: Advice;
}

export interface ScriptSummary {
  /** They are numbered on from the steps. An alpha has no `output`. */
  readonly stages: readonly { readonly name: string; readonly output?: number }[];
  readonly error?: Note;
  readonly advice: readonly Note[];
}

export interface GraphSummary {
  readonly steps: readonly StepSummary[];
  readonly script?: ScriptSummary;
  /** The stage that is exported, or SOURCE. */
  readonly result: number;
  /** The version of each plugin in use. */
  readonly plugins: Readonly<Record<string, string>>;
  readonly output: ClipSummary;
}

/** In fractions of the source's width and height. */
/** A source frame, and how far into it: from 0 up to 1. */
export interface Moment {
  readonly frame: number;
  readonly phase: number;
}

export type Scope = 'histogram' | 'waveform' | 'vectorscope';

/** What the scopes that were asked for show. A trace is 256 by 256, with a pixel for each 8-bit level of limited range. */
export interface Readings {
  /** For each plane, how many samples have each 8-bit value. */
  readonly histograms?: readonly (readonly number[])[];
  readonly waveform?: ImageData;
  /** `targets` are where the red, yellow, green, cyan, blue and magenta of 75% colour bars fall. */
  readonly vectorscope?: { readonly trace: ImageData; readonly targets: readonly (readonly number[])[] };
}

export interface ViewRequest extends Moment {
  /** Step indexes, or SOURCE. */
  readonly before: number;
  readonly after?: number;
  /** Shows one plane as grey. */
  readonly plane?: number;
  /** Shows the top (0) or the bottom (1) field. */
  readonly field?: number;
  /** Shows the difference, amplified this much, in place of the picture after. */
  readonly gain?: number;
  readonly scopes?: readonly Scope[];
}

export interface Picture extends Readings {
  /** As stored: neither stretched to its pixel aspect nor turned. */
  readonly bitmap: ImageBitmap;
  readonly step: number;
  /** Its frame number in that step's output. */
  readonly n: number;
  /** With the properties of this frame. */
  readonly clip: ClipSummary;
  /** The part of the source that it shows. */
  readonly window: Rect;
  /** A model has made only some of it so far. */
  readonly isSketch?: boolean;
}

export interface Pictures {
  /** The source's time. */
  readonly seconds: number;
  readonly before: Picture;
  readonly after?: Picture;
  /** The moment is cut from what was asked for. */
  readonly absent: boolean;
  /** Why there is no picture after. */
  readonly error?: string;
  /** The source's warnings, which grow as decoding meets damage. */
  readonly warnings: readonly string[];
}
