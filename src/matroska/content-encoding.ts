// Per-track compression of packets and codec data.
import { Unzlib, zlibSync } from 'fflate';
import { concat } from './bytes.ts';
import { childrenOf, EbmlError, readHeader } from './ebml/element.ts';
import { decode, encode, list, master, optional, record, required } from './ebml/fields.ts';
import { binary, uint } from './ebml/values.ts';
import { ID } from './ids.ts';
import { inMebibytes, LIMITS } from './limits.ts';
import type { Track } from './model.ts';

const ZLIB = 0;
const HEADER_STRIPPING = 3;
const COMPRESSION = 0;
const FRAMES = 1;
const CODEC_PRIVATE = 2;
/** Deflate expands at most about a thousandfold, so a step of this size cannot overshoot the limit by much. */
const INFLATE_STEP = 16_384;

interface Encoding {
  order: number;
  scope: number;
  type: number;
  compression?: { algorithm: number; settings?: Uint8Array };
}

const encodingsElement = master(
  list(
    0x6240,
    record<Encoding>({
      order: required(0x5031, uint, 0),
      scope: required(0x5032, uint, FRAMES),
      type: required(0x5033, uint, COMPRESSION),
      compression: optional(
        0x5034,
        record<NonNullable<Encoding['compression']>>({
          algorithm: required(0x4254, uint, ZLIB),
          settings: optional(0x4255, binary),
        }),
      ),
    }),
  ),
);

export type Transform = (data: Uint8Array) => Uint8Array;

function inflate(data: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [];
  let length = 0;
  const stream = new Unzlib((part) => {
    parts.push(part);
    length += part.length;
  });
  for (let at = 0; at < data.length; at += INFLATE_STEP) {
    try {
      stream.push(data.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= data.length);
    } catch {
      throw new EbmlError('it has compressed data that cannot be unpacked');
    }
    if (length > LIMITS.blockBytes)
      throw new EbmlError(`it has a block that unpacks to more than ${inMebibytes(LIMITS.blockBytes)}`);
  }
  return concat(parts);
}

function undoing({ type, compression = { algorithm: ZLIB } }: Encoding): Transform | undefined {
  if (type !== COMPRESSION) return undefined;
  const { algorithm, settings = new Uint8Array() } = compression;
  if (algorithm === HEADER_STRIPPING) return (data) => concat([settings, data]);
  return algorithm === ZLIB ? inflate : undefined;
}

const encodingsOf = (track: Track): Uint8Array | undefined =>
  track.extra?.find((child) => readHeader(child, 0)?.id === ID.ContentEncodings);

/** Whether the packets are still encrypted, or compressed in a way that the reader cannot undo. */
export const isOpaque = (track: Track): boolean => encodingsOf(track) !== undefined;

/** Takes the compression off a stored track. Encryption and obsolete methods stay declared, and pass through. */
export function unpackTrack(stored: Track): { track: Track; unpack?: Transform } {
  const declared = encodingsOf(stored);
  if (!declared) return { track: stored };
  const [{ data }] = childrenOf(declared);
  const encodings = decode(encodingsElement, data).sort((a, b) => b.order - a.order);
  if (encodings.length > LIMITS.depth) throw new EbmlError(`it has a track with more than ${LIMITS.depth} encodings`);
  if (!encodings.every(undoing)) return { track: stored };
  const undo = (scope: number): Transform => {
    const steps = encodings.filter((encoding) => encoding.scope & scope).flatMap((encoding) => undoing(encoding) ?? []);
    return (bytes) => steps.reduce((result, step) => step(result), bytes);
  };
  const others = stored.extra?.filter((child) => child !== declared);
  const track = { ...stored, extra: others?.length ? others : undefined };
  track.codecPrivate &&= undo(CODEC_PRIVATE)(track.codecPrivate);
  return { track, unpack: undo(FRAMES) };
}

/** Declares the compression that a track asks for. */
export function packTrack(track: Track): { track: Track; pack?: Transform } {
  if (!track.compression || isOpaque(track)) return { track };
  const declared = encode(ID.ContentEncodings, encodingsElement, [
    { order: 0, scope: FRAMES, type: COMPRESSION, compression: { algorithm: ZLIB } },
  ]);
  return { track: { ...track, extra: [...(track.extra ?? []), declared] }, pack: (data) => zlibSync(data) };
}
