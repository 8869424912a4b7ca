import type { Clip } from '../engine/clip.ts';
import type { Rational } from '../engine/rational.ts';
import type { SoundFormat } from '../engine/sound/sound.ts';
import type { Packet } from '../matroska/model.ts';
import type { InputFile } from '../platform/files.ts';
import type { Programme } from './demux/programme.ts';
import type { Display } from './display.ts';

/** One stream of a file, as FFmpeg sees it. */
export interface StreamInfo {
  /** FFmpeg's stream index. */
  readonly index: number;
  /** The container's own number for the stream (a PID, a stream id, an MP4 track id), where it has one. */
  readonly id?: number;
  readonly type: 'video' | 'audio' | 'subtitles' | 'attachment' | 'data';
  /** FFmpeg's codec name. */
  readonly codec: string;
  readonly language?: string;
  readonly title?: string;
  readonly default: boolean;
  readonly forced: boolean;
  readonly sampleRate?: number;
  readonly channels?: number;
  /** FFmpeg's name for it, such as `5.1(side)`. */
  readonly channelLayout?: string;
  /** Only where the codec has one. */
  readonly bitDepth?: number;
  /** Its place among the streams of `Source.programme`. */
  readonly place?: number;
  /** The forms that its sound takes one after another, where indexing tells them. */
  readonly periods?: readonly SoundPeriod[];
}

export interface SoundPeriod {
  /** In seconds of source time. It lasts until the next. */
  readonly start: number;
  readonly format: SoundFormat;
}

/** One of the channels that a broadcast carries side by side. */
export interface ProgrammeInfo {
  readonly number: number;
  readonly name?: string;
  /** The `index` of each of its streams. */
  readonly streams: readonly number[];
}

/** What a quick look at the start of a file tells. */
export interface FileInfo {
  /** The name of FFmpeg's demuxer, as `-f` takes it. */
  readonly container: string;
  readonly streams: readonly StreamInfo[];
  /** Only those that have pictures. */
  readonly programmes: readonly ProgrammeInfo[];
  /** In seconds of the container's clock. */
  readonly chapters: readonly { readonly start: Rational; readonly end: Rational; readonly title: string }[];
  readonly tags: Readonly<Record<string, string>>;
}

/** A stretch of a file over which the container's clock runs evenly. A jump in timestamps starts a new one. */
export interface Section {
  /** In source time, where the first frame is at zero. */
  readonly start: Rational;
  readonly end: Rational;
  /** The container's clock at `start`, as `ffmpeg -copyts` reports it. MPEG clocks count modulo 2^33 / 90000. */
  readonly clock: Rational;
  /** The bytes that hold the section. */
  readonly firstByte: number;
  readonly endByte: number;
  /** Its bytes also hold sound from before and after it, which is not to be played. */
  readonly excerpt?: boolean;
  /** It has a hole, and keeps time only if it is read by its container's index. */
  readonly byTable?: boolean;
  /** Its sound and subtitles as FFmpeg numbers them in these bytes, where that may differ from the whole file. */
  readonly streams?: readonly StreamInfo[];
}

/** One of the MPEG streams that a file was joined from. It has a clock of its own, and lasts until the next. */
export interface SourcePart {
  readonly firstByte: number;
  /** The stretch of its clock that plays, in ticks of 90 kHz. All of it, if this is missing. */
  readonly shown?: readonly [from: number, to: number];
  /** Its clock is known to run up to this tick without a jump, so a gap between pictures is a still one. */
  readonly until?: number;
}

export interface Keyframe {
  /** Its frame number. */
  readonly frame: number;
  /** Where its data starts in the file, or shortly before. */
  readonly byte: number;
  /** How many frames are stored after it but shown before it, and need the keyframe before. */
  readonly leading: number;
  /** A copy can start here, but cannot go on here from other pictures: a decoder would lose and swap frames. */
  readonly countsOn?: boolean;
}

/** One frame's compressed data. Both fields of a frame come in one packet. */
export interface VideoPacket {
  /** The frame that it decodes to, or null if it is needed for decoding but never shown. */
  readonly frame: number | null;
  readonly key: boolean;
  readonly data: Uint8Array;
  /** Where the second field starts in `data`, if the source stores the two apart. */
  readonly secondField?: number;
  /** What Matroska stores beside it, such as an alpha plane or HDR10+ data. */
  readonly additions?: Packet['additions'];
}

/** What a decoder needs besides packets. */
export interface VideoCodec {
  /** FFmpeg's codec name. */
  readonly name: string;
  readonly fourcc: number;
  /** The container's set-up data. Where it has none, as in MPEG-TS, the first keyframe's headers behind start codes. */
  readonly extradata: Uint8Array;
  readonly width: number;
  readonly height: number;
  /** The most frames that a decoder has to hold back to put them in order. */
  readonly reorderDepth: number;
  /** The configuration record of Dolby Vision, whose data a copy keeps and an encode does not. */
  readonly dolbyVision?: Uint8Array;
}

export type FrameRange = readonly [first: number, last: number];

/** A place where a stream becomes another kind of stream. */
export interface Change {
  /** The first frame of the new kind. */
  readonly frame: number;
  readonly kind: 'size' | 'shape' | 'fields' | 'sound';
  /** In words, such as `720x576`, `16:9`, `top field first` or `5.1 at 48 kHz`. */
  readonly before: string;
  readonly after: string;
  /** For sound, the `index` of its stream. */
  readonly stream?: number;
}

/** An opened, indexed video file. */
export interface Source extends Disposable {
  readonly file: InputFile;
  /** Of a broadcast, it has only the streams of the programme that was opened. */
  readonly info: FileInfo;
  /** Which PIDs carry those streams, and where. */
  readonly programme?: Programme;
  /** The stream that `clip` shows. */
  readonly stream: StreamInfo;
  readonly codec: VideoCodec;
  /** In the size and shape of the first picture, cropped and mirrored as the container asks. */
  readonly clip: Clip;
  /** What of that the stored pictures lack. */
  readonly display: Display;
  /** By rising frame. Changes of sound are known in transport streams and DV. */
  readonly changes: readonly Change[];
  /** The frames that are known to be patched or repeated. Decoding may add more. */
  readonly damage: readonly FrameRange[];
  /** All of `clip`, in the size, shape and field order of most of these frames. Others get bars, or `stretch`. */
  clipFor(ranges: readonly FrameRange[], stretch?: boolean): Clip;
  /** The pictures as they are stored, without `display`, in the size and shape of this frame. */
  storedAt(frame: number): Clip;
  /** The closed captions within the pictures: for each pair of bytes, its frame and then the pair. */
  readonly captions: Uint32Array;
  /** Whether a stored frame only repeats the one before, as an AVI's dropped frames do. A copy has no packet for it. */
  isRepeat(frame: number): boolean;
  /** The stream has repeat flags (soft telecine), so `applyPulldown` makes a difference. */
  readonly hasPulldown: boolean;
  /** How many frames `videoPackets` carries that an edit list leaves out. Later frames may need them. */
  readonly hiddenFrames: number;
  readonly keyframes: readonly Keyframe[];
  /** The runs of frames within a range that can be copied with no picture from outside it. Each starts on a keyframe. */
  copyable(range: FrameRange): FrameRange[];
  readonly sections: readonly Section[];
  /** Sentences for the user, each naming the file: a cut-off end, damage and where it is. Decoding may add more. */
  readonly warnings: readonly string[];
  /** The video packets in stored order, from the keyframe at this index of `keyframes` to the end. */
  videoPackets(keyframe: number, signal?: AbortSignal): AsyncIterable<VideoPacket>;
}
