import type { FieldOrder } from '../../engine/props.ts';
import type { Rational } from '../../engine/rational.ts';
import { lastWhere } from '../../engine/timeline.ts';
import { fieldOrderOf } from '../bitstream/parser.ts';
import type { SoundHole } from '../demux/avi-sound.ts';
import type { Programme } from '../demux/programme.ts';
import type { SoundForms } from '../demux/sound-forms.ts';
import type { Section } from '../source.ts';

// The bits of a packet's `flags`.
export const KEY = 1;
/** It holds the second field of the packet before, and is sent to a decoder with it. */
export const CONTINUES = 2;
/** It is not sent to a decoder. */
export const FILLER = 4;
/** No other picture needs it. */
export const DISPOSABLE = 8;
export const INTERLACED = 16;
export const TOP_FIRST = 32;
/** An edit list leaves its frame out. */
export const EDITED_OUT = 64;

/** A packet at which decoding can start. */
export interface Entry {
  readonly packet: number;
  /** The packet starts `skip` bytes into what the demuxer reads from `byte` on. */
  readonly byte: number;
  readonly skip: number;
  /** Starting here, this frame and all later ones come out right. */
  readonly firstFrame: number;
  /** How many frames are stored after it, but come before `firstFrame`. */
  readonly leading: number;
  /** The picture takes some frames to become clean, so the stream cannot be cut here. */
  readonly gradual: boolean;
  /** Its pictures count on from those before it, so it can start a stream but cannot follow another. */
  readonly countsOn: boolean;
  /** The sequence headers in force, which the packet itself need not repeat. Entries share equal ones. */
  readonly headers: Uint8Array;
}

/** Where each frame of a stream is, and when. Plain data, so that it can be stored. */
export interface VideoIndex {
  // One element for each packet, in stored order.
  readonly sizes: Uint32Array;
  /** Its place in the file. Exact only where the container stores packets in one piece. */
  readonly bytes: Float64Array;
  /** The container's timestamp, in its ticks. */
  readonly stamps: Float64Array;
  readonly flags: Uint8Array;
  /** The frame that it decodes to, or -1. */
  readonly frameOf: Int32Array;

  // One element for each frame.
  /** A frame that was lost from the file has the packet of the frame before. */
  readonly packetOf: Int32Array;
  /** How many fields its flags ask to show. */
  readonly fields: Uint8Array;
  /** When it starts, in `secondsPerTick`, with one more element for the end. Empty if `fps` is set. */
  readonly ticks: Float64Array;

  readonly secondsPerTick: Rational;
  readonly fps: Rational | null;
  /** The rate of the video that the repeat flags make. */
  readonly videoRate: Rational;
  /** Whether the packets' flags tell their field order. */
  readonly knowsFieldOrder: boolean;
  /** The most frames that a decoder has to hold back to put them in order. */
  readonly reorderDepth: number;
  /** An entry that counts on can follow no other pictures, even in a smart cut. */
  readonly rigid: boolean;
  /** By rising `packet` and `firstFrame`. The first has frame 0. */
  readonly entries: readonly Entry[];
  /** Where the size, the shape or the format of the pictures may change. Equal layouts are sure to be alike. */
  readonly layouts: readonly { readonly frame: number; readonly layout: string }[];
  /** The rate of the sound that DV carries in its frames, from each frame on. */
  readonly dvRates?: readonly { readonly frame: number; readonly sampleRate: number }[];
  /** The container changes the set-up data as it goes, so each entry needs its headers. */
  readonly setupChanges: boolean;
  /** The packets have start codes where they should have lengths of this many bytes. */
  readonly looseLengths?: number;
  /** See `Source`. */
  readonly captions: Uint32Array;
  readonly sections: readonly Section[];
  /** Frames whose data is known to be incomplete. */
  readonly damaged: readonly number[];
  readonly cutShort: boolean;
  /** The DVD subtitle streams that the scan came across. */
  readonly subtitleIds: readonly number[];
  /** Of a transport stream whose tables list the video. */
  readonly programme?: Programme;
  /** Of a program stream, or of Matroska. */
  readonly soundForms?: SoundForms;
  /** Where an AVI has lost sound. */
  readonly soundHoles?: readonly SoundHole[];
}

/** The index of the last entry from which frame `n` comes out right. */
export const entryOf = ({ entries }: VideoIndex, n: number): number =>
  lastWhere(entries.length, (entry) => entries[entry].firstFrame <= n);

export const fieldOrderAt = ({ flags }: VideoIndex, packet: number): FieldOrder =>
  fieldOrderOf((flags[packet] & INTERLACED) !== 0, (flags[packet] & TOP_FIRST) !== 0);

/** About how much memory an index takes. */
export function bytesOf(index: VideoIndex): number {
  const ENTRY_BYTES = 100;
  const arrays = Object.values(index).filter(ArrayBuffer.isView);
  return arrays.reduce((sum, { byteLength }) => sum + byteLength, ENTRY_BYTES * index.entries.length);
}
