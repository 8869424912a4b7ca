import type { FieldOrder } from '../../engine/props.ts';
import type { Rational } from '../../engine/rational.ts';

/** What the headers of one coded picture tell. What they leave out, the container decides. */
export interface Picture {
  /** It completes the frame that the picture before began. */
  readonly secondField?: boolean;
  /** FFmpeg decodes this second field exactly only from a packet of its own. */
  readonly apart?: boolean;
  /** Decoding can start here. */
  readonly key?: boolean;
  /** It is coded without references, but later pictures may still refer to ones before it. */
  readonly intra?: boolean;
  /** For a key of a gradual refresh: how many reference pictures pass before the whole picture is right. */
  readonly recovery?: number;
  /** No other picture refers to it. */
  readonly disposable?: boolean;
  /** It starts the count of `order` again, as every key does too. */
  readonly resetsOrder?: boolean;
  /** Pictures are shown by rising `order`, and as stored where that is equal. */
  readonly order?: number;
  /** If it is shown before its key, it needs pictures from before that key. */
  readonly open?: boolean;
  /** For a key: the numbers of its pictures go on from those before it, as they do in H.264 except at an IDR. */
  readonly countsOn?: boolean;
  /** Its references or its order are coded in such a way that no open keyframe of its stream can be made an IDR. */
  readonly rigid?: boolean;
  /** It gives no frame. */
  readonly hidden?: boolean;
  /** It only fills a slot in the container, and must not reach a decoder. */
  readonly filler?: boolean;
  /** For how many fields it is shown: 2, or more with repeat flags. */
  readonly fields?: number;
  readonly topFirst?: boolean;
  readonly fieldOrder?: FieldOrder;
  /** For a key: differs from that of the key before if the size, the shape or the format of the pictures may. */
  readonly layout?: string;
}

/**
 * What a unit is to the pictures around it: the first data of a `Picture`, more data of that picture (`slice`),
 * a header that belongs to the next one (`prefix`), or of no account.
 */
export type Role = Picture | 'slice' | 'prefix' | undefined;

/** Follows the headers of one video stream, unit by unit. */
export interface Parser {
  /** `unit` starts after its start code or length. Only the first few kilobytes of a long one are sure to be there. */
  read(unit: Uint8Array): Role;
  /** The closed captions that have been read, until the caller takes them out. See `readCaptions`. */
  readonly captions?: number[];
  /** The units that a decoder must have seen to start at the latest picture. */
  headers(): Uint8Array[];
  /** Frames a second, before repeat flags, once a header has given it. */
  rate(): Rational | undefined;
}

/** A parser for a codec that stores its pictures in order, in packets that tell all that matters about them. */
export const packetParser = (read: (packet: Uint8Array) => Picture) => (): Parser => ({
  read: (packet) => ({ order: 0, ...read(packet) }),
  headers: () => [],
  rate: () => undefined,
});

export const fieldOrderOf = (interlaced: boolean, topFirst: boolean): FieldOrder =>
  interlaced ? (topFirst ? 'tff' : 'bff') : 'progressive';

/** Gives `order` in the older codecs, where a run of B-pictures is shown before the reference stored ahead of it. */
export function anchorOrder(): (bidirectional: boolean) => number {
  let anchors = 0;
  return (bidirectional) => (bidirectional ? 2 * anchors : 2 * ++anchors + 1);
}

/** The full picture order count nearest to `previous` that has the given low bits. */
export function unwrapOrder(low: number, bits: number, previous: number): number {
  const period = 2 ** bits;
  return low + period * Math.floor((previous - low) / period + 0.5);
}
