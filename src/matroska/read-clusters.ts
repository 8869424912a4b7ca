import { UserError } from '../platform/errors.ts';
import { type BlockContext, readBlock, type TrackReader } from './block.ts';
import { hold } from './buffers.ts';
import type { Cursor } from './cursor.ts';
import { EbmlError, type Header, isFiller, MAX_HEADER_BYTES, readHeader, readUnsigned } from './ebml/element.ts';
import { frameTimer } from './frame-duration.ts';
import { ID } from './ids.ts';
import { inMebibytes, LIMITS } from './limits.ts';
import type { Packet, PacketOptions, Track } from './model.ts';
import type { Head } from './read-head.ts';

export interface StoredPacket extends Packet {
  /** The byte offset in the file of the cluster that holds this packet. */
  cluster: number;
}

const SECTIONS = new Set<number>([ID.SeekHead, ID.Info, ID.Tracks, ID.Chapters, ID.Tags, ID.Attachments, ID.Cues]);
const CLUSTER_NOTES = new Set<number>([ID.Position, ID.PrevSize, ID.SilentTracks]);
const CLUSTER_FIRST_BYTE = ID.Cluster >>> 24;
const LOOK_AHEAD = 2 * MAX_HEADER_BYTES;

function startsCluster(bytes: Uint8Array, at: number): boolean {
  const header = readHeader(bytes, at);
  const child = header?.id === ID.Cluster ? readHeader(bytes, at + header.headerLength) : undefined;
  return child !== undefined && (child.id === ID.Timestamp || isFiller(child.id));
}

/** Moves to the next cluster at or after the position. False if there is none. */
export async function findCluster(cursor: Cursor, signal?: AbortSignal): Promise<boolean> {
  for (;;) {
    signal?.throwIfAborted();
    const more = await cursor.fill(2 * LOOK_AHEAD);
    const bytes = cursor.ready;
    const end = more ? bytes.length - LOOK_AHEAD : bytes.length;
    let at = bytes.indexOf(CLUSTER_FIRST_BYTE);
    while (at >= 0 && at < end && !startsCluster(bytes, at)) at = bytes.indexOf(CLUSTER_FIRST_BYTE, at + 1);
    const found = at >= 0 && at < end;
    cursor.skip(found ? at : end);
    if (found || !more) return found;
  }
}

function readersFor(head: Head, wanted?: readonly number[]): Map<number, TrackReader> {
  const chosen = head.tracks.filter(({ track }) => wanted?.includes(track.number) ?? true);
  const isVideo = ({ track }: { track: Track }) => track.type === 'video';
  const skipsVideo = head.tracks.some(isVideo) && !chosen.some(isVideo);
  return new Map(
    chosen.map(({ track, unpack }) => [
      track.number,
      { track, unpack, timer: frameTimer(track), sparse: skipsVideo || track.type === 'subtitles' },
    ]),
  );
}

/** Whether an element is plausible and of no interest. In a cluster of unknown size, a strange id means damage. */
function isSkippable({ id, size }: Header, room: number): boolean {
  if (size === Infinity) return false;
  return SECTIONS.has(id) || isFiller(id) || CLUSTER_NOTES.has(id) || (size <= room && room < Infinity);
}

/** A packet holds its buffer for good, unless it is lent and then released. */
function handedOut(packet: Packet, cluster: number, lend?: boolean): StoredPacket {
  const release = hold(packet.data);
  return Object.assign(packet, release && lend ? { cluster, release } : { cluster });
}

/**
 * Reads packets from the cursor to the end of the segment. Clusters are entered rather than read whole, which suits
 * those of unknown size. After damage, reading goes on at the next cluster. The cursor is disposed of at the end.
 */
export async function* readClusters(
  given: Cursor,
  head: Head,
  options: PacketOptions = {},
): AsyncGenerator<StoredPacket> {
  using cursor = given;
  const { signal, warn, lend } = options;
  const context: BlockContext = { readers: readersFor(head, options.tracks), scale: head.scale, clusterTicks: 0 };
  const cutOff = () => warn?.(`${head.name} is cut off; it was read as far as it goes.`);
  let cluster = cursor.position;
  let clusterEnd = cluster;

  while (cursor.position < head.segmentEnd) {
    signal?.throwIfAborted();
    const start = cursor.position;
    const header = cursor.readyHeader() ?? (await cursor.header());
    if (!header && !cursor.has(MAX_HEADER_BYTES)) {
      if (cursor.has(1) || head.segmentEnd < Infinity) cutOff();
      return;
    }
    if (header?.id === ID.Ebml) return warn?.(`${head.name} holds a second segment, which was not read.`);

    try {
      if (!header) throw new EbmlError('it has an element with a broken header');
      const { id, size, headerLength } = header;
      const room = clusterEnd - start - headerLength;
      if (id === ID.Cluster) {
        cluster = start;
        clusterEnd = start + headerLength + size;
        cursor.skip(headerLength);
      } else if ((id === ID.SimpleBlock || id === ID.BlockGroup || id === ID.Timestamp) && size <= room) {
        if (size > LIMITS.blockBytes)
          throw new EbmlError(`it has a block of more than ${inMebibytes(LIMITS.blockBytes)}`);
        if (!cursor.has(headerLength + size) && !(await cursor.fill(headerLength + size))) return cutOff();
        cursor.skip(headerLength);
        const content = cursor.take(size);
        if (id === ID.Timestamp) context.clusterTicks = readUnsigned(content.subarray(0, 8));
        const packets = id === ID.Timestamp ? [] : readBlock(id, content, context);
        for (const packet of packets) yield handedOut(packet, cluster, lend);
      } else if (isSkippable(header, room)) {
        cursor.skip(headerLength + size);
      } else {
        throw new EbmlError('it has an element that does not belong there');
      }
    } catch (error) {
      if (!(error instanceof EbmlError)) throw error;
      const message = `${head.name} is damaged at byte ${start}: ${error.message}`;
      if (head.strict) throw new UserError(`${message}.`);
      warn?.(`${message}, so the rest of that cluster was left out.`);
      if (cursor.position === start) cursor.skip(1);
      if (!(await findCluster(cursor, signal))) return;
    }
  }
}
