// What both readers do before the first cluster.
import { UserError } from '../platform/errors.ts';
import { type Transform, unpackTrack } from './content-encoding.ts';
import type { Cursor } from './cursor.ts';
import { EbmlError, type Header } from './ebml/element.ts';
import { decode } from './ebml/fields.ts';
import { DEFAULT_TIMESTAMP_SCALE, ebmlElement } from './elements/segment.ts';
import { ID } from './ids.ts';
import { inMebibytes, LIMITS } from './limits.ts';
import type { SegmentInfo, Track } from './model.ts';

/** What reading the clusters depends on. */
export interface Head {
  readonly name: string;
  readonly scale: number;
  readonly segmentEnd: number;
  readonly tracks: readonly { track: Track; unpack?: Transform }[];
  /** Damage is an error, rather than something to step over. */
  readonly strict?: boolean;
}

export interface SegmentBounds {
  readonly start: number;
  readonly end: number;
}

/** Turns a fault in the bytes into a message that names the file. */
export async function naming<T>(name: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof EbmlError ? new UserError(`${name} cannot be read as Matroska: ${error.message}.`) : error;
  }
}

/** The content of the element at the cursor, which moves past it. */
export async function readContent(
  cursor: Cursor,
  { size, headerLength }: Header,
  limit: number = LIMITS.metadataBytes,
): Promise<Uint8Array> {
  if (size > limit) throw new EbmlError(`it has a section of more than ${inMebibytes(limit)}`);
  if (!(await cursor.fill(headerLength + size))) throw new EbmlError('it ends within its headers');
  cursor.skip(headerLength);
  return cursor.take(size);
}

/** Checks the EBML header and moves to the start of the segment's content. */
export async function enterSegment(cursor: Cursor): Promise<SegmentBounds> {
  const first = await cursor.header();
  if (first?.id !== ID.Ebml) throw new EbmlError(cursor.has(1) ? 'it is another kind of file' : 'it is empty');
  const { docType } = decode(ebmlElement, await readContent(cursor, first));
  if (docType !== 'matroska' && docType !== 'webm') throw new EbmlError('it is another kind of EBML document');
  for (;;) {
    const header = await cursor.header();
    if (!header || (header.id !== ID.Segment && header.size === Infinity)) throw new EbmlError('it has no segment');
    cursor.skip(header.headerLength);
    // A recorder that was stopped short leaves the size at 0.
    if (header.id === ID.Segment) return { start: cursor.position, end: cursor.position + (header.size || Infinity) };
    cursor.skip(header.size);
  }
}

export function headOf(name: string, segment: SegmentBounds, info: SegmentInfo, tracks: Track[]): Head {
  if (tracks.length > LIMITS.tracks) throw new EbmlError(`it has more than ${LIMITS.tracks} tracks`);
  if (new Set(tracks.map(({ number }) => number)).size < tracks.length)
    throw new EbmlError('two of its tracks have the same number');
  return {
    name,
    scale: info.timestampScale ?? DEFAULT_TIMESTAMP_SCALE,
    segmentEnd: segment.end,
    tracks: tracks.map(unpackTrack),
  };
}
