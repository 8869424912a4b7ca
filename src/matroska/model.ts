// What a Matroska file holds, as plain data. Every time is in nanoseconds.

/** The encoded child elements that the model has no name for. They are written back as they came. */
export interface Extensible {
  extra?: Uint8Array[];
}

export type TrackType = 'video' | 'audio' | 'subtitles' | 'other';

/** CIE 1931 x and y. */
export type Chromaticity = readonly [x: number, y: number];

export interface MasteringMetadata {
  red?: Chromaticity;
  green?: Chromaticity;
  blue?: Chromaticity;
  white?: Chromaticity;
  /** In cd/m². */
  luminanceMax?: number;
  luminanceMin?: number;
}

/** The values are those of RFC 9559; matrix, transfer and primaries follow ITU-T H.273. */
export interface Colour extends Extensible {
  matrix?: number;
  transfer?: number;
  primaries?: number;
  /** 1 is limited, 2 is full. */
  range?: number;
  bitsPerChannel?: number;
  /** 1 is level with the left or top luma sample, 2 is half way to the next. */
  chromaSitingHorz?: number;
  chromaSitingVert?: number;
  maxCll?: number;
  maxFall?: number;
  mastering?: MasteringMetadata;
}

export interface VideoSettings extends Extensible {
  pixelWidth: number;
  pixelHeight: number;
  displayWidth?: number;
  displayHeight?: number;
  displayUnit?: number;
  crop?: { left: number; top: number; right: number; bottom: number };
  /** 1 is interlaced, 2 is progressive. */
  interlaced?: number;
  /** 0 is progressive, 1 top field first, 6 bottom field first. */
  fieldOrder?: number;
  colour?: Colour;
  /** Degrees counter-clockwise (ProjectionPoseRoll). */
  rotation?: number;
  /** The rest of the Projection element. */
  projection?: Uint8Array[];
  stereoMode?: number;
}

export interface AudioSettings extends Extensible {
  sampleRate: number;
  outputSampleRate?: number;
  channels: number;
  bitDepth?: number;
}

export interface TrackFlags {
  enabled?: boolean;
  default?: boolean;
  forced?: boolean;
  hearingImpaired?: boolean;
  visualImpaired?: boolean;
  textDescriptions?: boolean;
  original?: boolean;
  commentary?: boolean;
}

export interface Track extends Extensible {
  /** What packets call this track, from 1. */
  number: number;
  uid?: bigint;
  type: TrackType;
  /** The stored TrackType, where `type` is 'other'. */
  otherType?: number;
  codecId: string;
  codecPrivate?: Uint8Array;
  name?: string;
  /** A BCP 47 tag. The ISO 639-2 element is derived from it. */
  language?: string;
  flags?: TrackFlags;
  defaultDuration?: number;
  codecDelay?: number;
  seekPreRoll?: number;
  maxBlockAdditionId?: number;
  /** Asks the writer to compress each packet. The reader never sets it. */
  compression?: 'zlib';
  video?: VideoSettings;
  audio?: AudioSettings;
}

/** One frame of one track: unlaced and uncompressed. */
export interface Packet extends Extensible {
  track: number;
  /** As stored: the track's `codecDelay` has not been taken off. */
  time: number;
  duration?: number;
  key: boolean;
  /** May be a view of a larger buffer that other packets share: copy it to keep it for long or to transfer it. */
  data: Uint8Array;
  /** Of a packet that was lent. Says that `data` is no longer needed, so that its memory can be used again. Call it once. */
  release?: () => void;
  discardable?: boolean;
  invisible?: boolean;
  /** This frame's place in a laced block. Frames that reach the writer still together are laced again. */
  lace?: { index: number; count: number };
  discardPadding?: number;
  additions?: { id: number; data: Uint8Array }[];
}

export interface ChapterName {
  text: string;
  /** BCP 47 tags. */
  languages?: string[];
  countries?: string[];
}

export interface Chapter extends Extensible {
  uid?: bigint;
  stringUid?: string;
  start: number;
  end?: number;
  names: ChapterName[];
  hidden?: boolean;
  enabled?: boolean;
  /** In an ordered edition, the file that this chapter is played from. */
  segmentUid?: Uint8Array;
  segmentEditionUid?: bigint;
  physicalEquiv?: number;
  trackUids?: bigint[];
  children?: Chapter[];
}

export interface Edition extends Extensible {
  uid?: bigint;
  hidden?: boolean;
  default?: boolean;
  ordered?: boolean;
  names?: ChapterName[];
  chapters: Chapter[];
}

export interface SimpleTag {
  name: string;
  value?: string | Uint8Array;
  /** A BCP 47 tag. */
  language?: string;
  default?: boolean;
  children?: SimpleTag[];
}

/** A tag with no UID among its targets is global. */
export interface Tag {
  targets: {
    typeValue?: number;
    type?: string;
    trackUids?: bigint[];
    editionUids?: bigint[];
    chapterUids?: bigint[];
    attachmentUids?: bigint[];
  };
  simple: SimpleTag[];
}

export interface Attachment {
  uid?: bigint;
  name: string;
  mimeType: string;
  description?: string;
  size: number;
  /** Reads part of the content. Attachments stay on disk until they are copied. */
  read(offset: number, length: number): Promise<Uint8Array>;
}

export interface SegmentInfo extends Extensible {
  title?: string;
  uid?: Uint8Array;
  previousUid?: Uint8Array;
  nextUid?: Uint8Array;
  families?: Uint8Array[];
  timestampScale?: number;
  duration?: number;
  date?: Date;
  /** That of the clock that showed `date`, in minutes east of Greenwich. Matroska does not store it. */
  zone?: number;
  /** The reader reports these two; the writer puts its own name. */
  muxingApp?: string;
  writingApp?: string;
}

/** Everything in a file but its packets. */
export interface Contents {
  info: SegmentInfo;
  tracks: Track[];
  editions: Edition[];
  tags: Tag[];
  attachments: Attachment[];
}

export interface PacketOptions {
  tracks?: readonly number[];
  signal?: AbortSignal;
  /** Packets may come with `release`, which `MatroskaWriter` calls. So write each at most once, and then let go of it. */
  lend?: boolean;
  /** Hears of damage that reading stepped over, and of a cut-off end. */
  warn?: (message: string) => void;
}

/** Anything that can be muxed from: a Matroska file, a subtitle file, another container. */
export interface PacketSource extends Contents {
  /** The packets of the given tracks (all by default), interleaved as stored. */
  packets(options?: PacketOptions): AsyncIterable<Packet>;
}
