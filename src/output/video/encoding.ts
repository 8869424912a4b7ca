import type { Clip } from '../../engine/clip.ts';
import type { Frame } from '../../engine/frame.ts';
import { divide, rational, type Rational, toNumber } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import type { VideoCodecName } from '../../project/codecs.ts';
import type { Recipe } from '../../project/schema.ts';
import type { CodecFields } from '../../media/tracks/video-track.ts';

export type VideoEncoding = Omit<NonNullable<Recipe['video']>, 'codec'> & {
  readonly codec: Exclude<VideoCodecName, 'copy' | 'smart'>;
  /** What `ranges` come to: times of the source, and by what their quantiser is divided. */
  readonly zones?: readonly { readonly from: Rational; readonly to: Rational; readonly factor: number }[];
  /** Segments of another `crf` will be joined to it. */
  readonly varies?: boolean;
};

/** Whether every frame is a keyframe. */
export const isIntraOnly = ({ codec }: VideoEncoding): boolean => codec === 'ffv1' || codec === 'prores';

export interface EncodeJob {
  /** Already in the encoder's format. */
  readonly clip: Clip;
  readonly encoding: VideoEncoding;
  readonly frames: AsyncIterable<Frame>;
  /** Which frame of the clip they start with. By default, its first. */
  readonly first?: number;
  /** The frames that must be keyframes, counted from the first that is given. */
  readonly keyframes: readonly number[];
  /** FFmpeg's, in the place of those that `encoding` gives. */
  readonly codecArguments?: readonly string[];
  readonly threads: number;
  readonly signal: AbortSignal;
}

export interface EncodedFrame {
  /** Counted from the first frame that was given. */
  readonly frame: number;
  readonly key: boolean;
  readonly data: Uint8Array;
  /** See `Packet`. */
  readonly release?: () => void;
}

export interface EncodedVideo {
  readonly codec: CodecFields;
  /** In stored order. */
  readonly frames: AsyncIterable<EncodedFrame>;
}

/** The slowest and fastest rates at which whole milliseconds still tell frames apart and rate control works. */
const RATES = [1, 240];

/** The one rate that an encoder is told. Real times come from the timeline, afterwards. */
export function nominalRate({ timeline }: Pick<Clip, 'timeline'>): Rational {
  const average = toNumber(timeline.fps ?? divide(rational(timeline.length), durationOf(timeline)));
  const bounded = Math.min(Math.max(average, RATES[0]), RATES[1]);
  return timeline.fps && bounded === average ? timeline.fps : rational(Math.round(bounded * 1000), 1000);
}

/** Bits a second at which a quick encoder looks clean: 6 Mbit/s for SD at 60 frames, and 23 for 1080p60. */
export const cleanBitrate = (pixels: number, rate: number): number => 54 * pixels ** 0.75 * Math.sqrt(rate);
