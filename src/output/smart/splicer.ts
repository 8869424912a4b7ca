// What a smart cut must know of a codec: how to copy from any keyframe after other pictures, and how to encode a
// patch that a decoder takes for more of the same stream.
import type { ClipInfo } from '../../engine/clip.ts';
import type { CodecFields } from '../../media/tracks/video-track.ts';
import type { EncodedFrame } from '../video/encoding.ts';

/** The source's stream in the place of a patch. */
export interface Original {
  /** The units of the keyframe before it, after the headers in force. */
  readonly keyframe: readonly Uint8Array[];
  readonly clip: ClipInfo;
  /** In bits a second. */
  readonly bitrate: number;
  readonly keyframeDistance: number;
  /** How many places these facts stand for, where one run of the encoder makes several patches. */
  readonly places?: number;
}

export interface Patcher {
  /** FFmpeg's, from `-c:v` on. */
  readonly arguments: readonly string[];
  /** Makes a packet of what the encoder gave. `extras` are those of the frame that it replaces. */
  packet(encoded: EncodedFrame, codec: CodecFields, extras: readonly Uint8Array[]): Uint8Array;
}

/** Takes the source's packets, or their fields, in turn, and gives each that is kept as it is to be written. */
export type Copier = (data: Uint8Array, place: { isKept: boolean; key: boolean; frameInRun: number }) => Uint8Array;

/** For one input. `turn` is the number of a piece in its file. */
export interface Splicer {
  /** Why this stream cannot be spliced after all, as the end of a sentence about the file. */
  readonly obstacle?: string;
  /** `isOpen` if the run's keyframe counts on from the pictures before it. They are given first. */
  copier(turn: number, isOpen: boolean): Copier;
  /** Copies of what a frame carries besides its pixels, such as captions, for a patch to carry on. */
  extrasOf(units: readonly Uint8Array[]): Uint8Array[];
  patcher(original: Original, turn: number, threads: number): Patcher;
  /** The track's set-up, given the first packet of a patch if there is one. */
  setup(codec: CodecFields, patch?: Uint8Array): CodecFields;
}

/** A patch needs more bits than the source to hide its seam. */
const HEADROOM = 3;

/** In kbit/s: what the level allows, unless the source itself comes near that. */
export const mostKilobits = (ofLevel: number | undefined, { bitrate }: Original): number =>
  Math.round(Math.max(ofLevel ?? 0, (HEADROOM * bitrate) / 1000));
