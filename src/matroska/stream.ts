// Matroska through a pipe: forward only, with no index.
import { type Block, BlockWriter } from './block-writer.ts';
import { concat } from './bytes.ts';
import { streamCursor } from './cursor.ts';
import { EbmlError, openHeader } from './ebml/element.ts';
import { decode, encode } from './ebml/fields.ts';
import { uint } from './ebml/values.ts';
import { chaptersElement } from './elements/chapters.ts';
import { DEFAULT_TIMESTAMP_SCALE, fileHeader, infoElement } from './elements/segment.ts';
import { tagsElement } from './elements/tags.ts';
import { tracksElement } from './elements/tracks.ts';
import { ID } from './ids.ts';
import type { Contents, Packet, Track } from './model.ts';
import { readClusters } from './read-clusters.ts';
import { enterSegment, headOf, naming, readContent } from './read-head.ts';

export interface MatroskaStream extends Omit<Contents, 'attachments'> {
  /** Can be read once. Leaving the loop early closes the chunks' iterator. */
  packets: AsyncIterable<Packet>;
}

/** Resolves at the first cluster. Packets are views of the chunks, so a chunk's bytes must never be reused. */
export async function readMatroskaStream(
  chunks: AsyncIterable<Uint8Array>,
  name = 'The stream',
): Promise<MatroskaStream> {
  const iterator = chunks[Symbol.asyncIterator]();
  const cursor = streamCursor(iterator);
  const found: Omit<MatroskaStream, 'packets'> = { info: {}, tracks: [], editions: [], tags: [] };

  async function readHead() {
    const segment = await enterSegment(cursor);
    for (let header = await cursor.header(); header && header.id !== ID.Cluster; header = await cursor.header()) {
      const content = await readContent(cursor, header);
      if (header.id === ID.Info) found.info = decode(infoElement, content);
      if (header.id === ID.Tracks) found.tracks = decode(tracksElement, content);
      if (header.id === ID.Chapters) found.editions = decode(chaptersElement, content);
      if (header.id === ID.Tags) found.tags = decode(tagsElement, content);
    }
    if (found.tracks.length === 0) throw new EbmlError('it has no tracks');
    return { ...headOf(name, segment, found.info, found.tracks), strict: true };
  }

  const head = await naming(name, readHead).catch(async (error: unknown) => {
    await iterator.return?.();
    throw error;
  });

  async function* packets(): AsyncGenerator<Packet> {
    try {
      yield* readClusters(cursor, head);
    } finally {
      await iterator.return?.();
    }
  }
  return { ...found, tracks: head.tracks.map(({ track }) => track), packets: packets() };
}

function blockBytes({ clusterTicks, parts, packets }: Block): Uint8Array {
  const bytes = concat(
    clusterTicks === undefined ? parts : [openHeader(ID.Cluster), encode(ID.Timestamp, uint, clusterTicks), ...parts],
  );
  for (const { release } of packets) release?.();
  return bytes;
}

/** Gives the headers, then one new buffer for each block. FFmpeg loses times below zero, so shift those first. */
export async function* matroskaStream(
  tracks: readonly Track[],
  packets: AsyncIterable<Packet> | Iterable<Packet>,
  timestampScale = DEFAULT_TIMESTAMP_SCALE,
  { info, editions = [], tags = [] }: Partial<Contents> = {},
): AsyncGenerator<Uint8Array> {
  const blocks = new BlockWriter(
    tracks.map((track) => ({ ...track, uid: track.uid || BigInt(track.number) })),
    timestampScale,
  );
  yield concat([
    fileHeader(),
    openHeader(ID.Segment),
    encode(ID.Info, infoElement, { title: info?.title, timestampScale }),
    encode(ID.Tracks, tracksElement, blocks.tracks),
    ...(editions.length > 0 ? [encode(ID.Chapters, chaptersElement, editions)] : []),
    ...(tags.length > 0 ? [encode(ID.Tags, tagsElement, tags)] : []),
  ]);
  for await (const packet of packets) yield* blocks.add(packet).map(blockBytes);
  yield* blocks.flush().map(blockBytes);
}
