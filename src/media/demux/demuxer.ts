import type { Rational } from '../../engine/rational.ts';
import type { Entry, VideoIndex } from '../index/video-index.ts';
import type { VideoPacket } from '../source.ts';
import type { SoundHole } from './avi-sound.ts';
import type { Programme } from './programme.ts';
import type { SoundForms } from './sound-forms.ts';

/** The start of one of the container's own packets. */
export interface Mark {
  /** Its place in the payload's data. */
  readonly offset: number;
  /** A place in the file from which the demuxer can read it again. Neighbouring marks may share one. */
  readonly byte: number;
  /** In the demuxer's ticks, for the first picture that starts in the packet. NaN if there is none. */
  readonly time: number;
  readonly duration?: number;
  readonly key?: boolean;
  /** An edit list leaves it out. */
  readonly hidden?: boolean;
}

export type Piece = Pick<VideoPacket, 'data' | 'additions'>;

/**
 * A piece of the video stream, with the container taken away. Its `data` is valid until the next
 * is asked for, and empty if nobody needs to look at it.
 */
export interface Payload extends Piece {
  readonly size: number;
  readonly marks: readonly Mark[];
  /** The places in `data` before which something is missing or known to be wrong. */
  readonly damage?: readonly number[];
  /** The places in `data` where the container's count of packets breaks. A join does that as well as a hole. */
  readonly breaks?: readonly number[];
  /** The places in `data` shortly before which the count of another stream breaks. */
  readonly doubts?: readonly number[];
  /** The container lists a packet here, but its data is gone. */
  readonly lost?: boolean;
  /** The codec's set-up data from here on, where the container changes it. */
  readonly setup?: Uint8Array;
  /** The file ends before the container says that it should. */
  readonly cutShort?: boolean;
  /** The DVD subtitle streams that had packets between these. */
  readonly subtitleIds?: Iterable<number>;
  /** What a transport stream's tables have said so far. */
  readonly programme?: Programme;
  /** Likewise, of the sound in a program stream or in Matroska. */
  readonly soundForms?: SoundForms;
}

/** Reads one video stream of a file. */
export interface Demuxer {
  readonly secondsPerTick: Rational;
  /**
   * Each payload is one packet with whole pictures. Otherwise pictures start anywhere, and the clock is MPEG's,
   * which wraps and jumps.
   */
  readonly framed: boolean;
  /** The whole stream, for indexing. */
  scan(signal?: AbortSignal): AsyncIterable<Payload>;
  /** The same by an AVI's own index, which keeps count through a hole. FFmpeg otherwise goes by what it finds. */
  scanByTable?(signal?: AbortSignal): AsyncIterable<Payload>;
  /** After a scan of an AVI: where its sound has lost chunks. */
  soundHoles?(signal?: AbortSignal): Promise<SoundHole[]>;
  /** The data of each indexed packet, from an entry on. */
  packets(index: VideoIndex, entry: Entry, signal?: AbortSignal): AsyncIterable<Piece>;
}

/** Rescue tools fill what they cannot read with zeros. No compressed frame starts with this many. */
export const isZeroed = (data: Uint8Array): boolean => data.length >= 8 && !data.subarray(0, 16).some(Boolean);

/** Cuts a stream into packets of known sizes, after its first `skip` bytes. Each is a copy. */
export async function* cutPackets(
  pieces: AsyncIterable<Uint8Array | Piece>,
  skip: number,
  sizes: Uint32Array,
): AsyncGenerator<Piece> {
  let next = 0;
  let partial: Uint8Array | undefined;
  let filled = 0;
  for await (const given of pieces) {
    const { data, additions }: Piece = given instanceof Uint8Array ? { data: given } : given;
    let at = Math.min(skip, data.length);
    skip -= at;
    while (at < data.length) {
      const piece = data.subarray(at, at + sizes[next] - filled);
      at += piece.length;
      (partial ??= new Uint8Array(sizes[next])).set(piece, filled);
      filled += piece.length;
      if (filled < sizes[next]) break;
      yield { data: partial, additions };
      [partial, filled] = [undefined, 0];
      if (++next === sizes.length) return;
    }
  }
}

/** A demuxer that can read on from the `byte` of any mark. */
export function resumableDemuxer(
  timing: Pick<Demuxer, 'secondsPerTick' | 'framed'>,
  read: (from: number | undefined, signal?: AbortSignal, index?: VideoIndex) => AsyncIterable<Payload>,
): Demuxer {
  return {
    ...timing,
    scan: (signal) => read(undefined, signal),
    packets: (index, { byte, skip, packet }, signal) =>
      cutPackets(read(byte, signal, index), skip, index.sizes.subarray(packet)),
  };
}
