// One opened input: a video, a dub, a subtitle file, a disc title, a list of chapters, a font.
import type { Contents, Packet, PacketOptions, PacketSource, Track } from '../matroska/model.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { codecName } from './codec-names.ts';
import type { Source, StreamInfo } from './source.ts';
import type { TimedFile } from './tracks/timed-file.ts';

/** A track of an input. One with an empty `codecId` cannot be copied into Matroska. */
export interface InputTrack extends Track {
  /** As people call it. */
  readonly codec: string;
  /** The container's own number for it, such as a PID. */
  readonly streamId?: number;
  /** It is made of the closed captions within the pictures, so other programs do not list it. */
  readonly fromCaptions?: boolean;
  /** Why it cannot be copied, as a sentence, where more is known than that. */
  readonly obstacle?: string;
}

/**
 * On the `stored` clock, times are those that mkvmerge would write: as they are in a Matroska file, and from the
 * earliest sound or picture in any other. On the `picture` clock the first picture is at zero, jumps are closed, and
 * sound may start before zero.
 */
export type Clock = 'stored' | 'picture';

export interface ReadOptions extends PacketOptions {
  /** Reading may start anywhere up to this time. */
  readonly from?: number;
}

/** What it takes to decode one sound track. */
export interface SoundStream {
  readonly timed: TimedFile;
  readonly stream: StreamInfo;
}

/** An input's contents with their times on one clock. */
export interface TimedMedia extends PacketSource {
  readonly tracks: InputTrack[];
  /** On the picture clock, the pictures themselves come from the `Source`. */
  packets(options?: ReadOptions): AsyncIterable<Packet>;
}

export interface Media extends Omit<Contents, 'editions'>, Disposable {
  readonly file: InputFile;
  /** `matroska`, a kind of sidecar such as `srt`, or the name of FFmpeg's demuxer. */
  readonly format: string;
  readonly tracks: InputTrack[];
  /** What is wrong with the file, as far as it has been read. Indexing and decoding may add more. */
  readonly warnings: readonly string[];
  /** Of a text file. It is `guessed` if it is a legacy code page that nothing declared. */
  readonly encoding?: string;
  readonly guessed?: boolean;
  /** Its pictures, if it has any. They are indexed on first use, which takes a pass over the file. */
  source(): Promise<Source | undefined>;
  on(clock: Clock): Promise<TimedMedia>;
  /** Where the picture clock's zero is on the stored clock, in nanoseconds. */
  origin(): Promise<number>;
  /** Undefined if the track has no sound that can be read. `clock` is `picture`, or the input's `soundClock`. */
  sound(track: InputTrack, clock: Clock): Promise<SoundStream | undefined>;
}

/** The clock on which an input's sound can be both copied and decoded with no further pass over the file. */
export const soundClock = ({ format }: Media): Clock => (format === 'matroska' ? 'stored' : 'picture');

export const inputTrack = (track: Track): InputTrack => ({ ...track, codec: codecName(track) });

export const hasPictures = ({ tracks }: Pick<Media, 'tracks'>): boolean => tracks.some(({ type }) => type === 'video');

/** Throws if the input has none. */
export async function picturesOf(media: Media): Promise<Source> {
  const source = await media.source();
  if (source) return source;
  const has = (type: Track['type']) => media.tracks.some((track) => track.type === type);
  const content = has('audio') ? ', only sound' : has('subtitles') ? ', only subtitles' : '';
  throw new UserError(`${media.file.name} has no video${content}.`);
}

/** Makes something on first use, and again if that failed. */
export function lazily<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () =>
    (made ??= make().catch((error: unknown) => {
      made = undefined;
      throw error;
    }));
}

type Described = Pick<Media, 'format'> & Partial<PacketSource & Pick<Media, 'warnings' | 'encoding' | 'guessed'>>;

/** An input with no pictures and nothing to decode, whose two clocks are the same. */
export function plainMedia(file: InputFile, described: Described): Media {
  const { format, encoding, guessed, info = {}, editions = [], tags = [], attachments = [] } = described;
  const contents = { info, tags, attachments, tracks: (described.tracks ?? []).map(inputTrack) };
  async function* packets({ tracks, signal, warn, lend }: ReadOptions = {}): AsyncGenerator<Packet> {
    yield* described.packets?.({ tracks, signal, warn, lend }) ?? [];
  }
  return {
    ...{ file, format, encoding, guessed, ...contents },
    warnings: described.warnings ?? [],
    source: async () => undefined,
    on: async () => ({ ...contents, editions, packets }),
    origin: async () => 0,
    sound: async () => undefined,
    [Symbol.dispose]() {},
  };
}

/** The stream that FFmpeg decodes for a sound track, if it found any sound in it. */
export function soundStream(timed: TimedFile, stream: StreamInfo | undefined): SoundStream | undefined {
  return stream?.sampleRate && stream.channels ? { timed, stream } : undefined;
}
