import { syntaxOf } from '../bitstream/syntax.ts';
import type { Payload } from '../demux/demuxer.ts';
import type { VideoTrack } from '../demux/video-track.ts';
import { noPicture } from '../messages.ts';
import type { SourcePart } from '../source.ts';
import { assembleIndex } from './assemble.ts';
import { dvChanges } from './dv.ts';
import { applyParts } from './parts.ts';
import { type Scan, Scanner } from './scan.ts';
import type { VideoIndex } from './video-index.ts';

/** The scan steps aside this often, so that the thread can answer messages. */
const BREATH_MS = 25;

/** Codecs that we do not parse, and whose decoders make garbage of a start that is not at a keyframe. */
const TRUSTING_CODECS = /^(msmpeg4|wmv|h263|flv|vp6|theora|cinepak|indeo|msvideo1|msrle|qtrle|tscc|zmbv|cscd)/;

/** A seek misses changes of palette, and in an AVI file that has lost its index FFmpeg calls every frame a key. */
function dropFalseKeys({ info, stream, probed }: VideoTrack, { packets }: Scan): void {
  if (info.container !== 'avi') return;
  const unindexed = TRUSTING_CODECS.test(stream.codec) && packets.every(({ mark }) => mark.key);
  if (unindexed || probed.pix_fmt === 'pal8') for (const packet of packets.slice(1)) packet.picture = { key: false };
}

export interface IndexOptions {
  readonly parts?: readonly SourcePart[];
  readonly signal?: AbortSignal;
  onProgress?(fraction: number): void;
  /** Called once, with an index of the stream as far as its first picture. */
  onHead(head: VideoIndex): void;
}

/** One pass over the stream. */
async function scanIndex(track: VideoTrack, payloads: AsyncIterable<Payload>, options: IndexOptions, byTable = false) {
  const { parts, signal, onProgress, onHead } = options;
  const { file, info, demuxer, declaredRate } = track;
  const syntax = track.opaque ? undefined : syntaxOf(track.stream.codec, track.extradata);
  const scanner = new Scanner(syntax, demuxer.framed);
  const assemble = (scan: Scan) =>
    assembleIndex(scan, {
      ...demuxer,
      declaredRate,
      codedRate: syntax?.parser.rate(),
      fileSize: file.size,
      container: info.container,
      byTable,
    });

  let head: VideoIndex | undefined;
  // Doubling keeps the tries cheap where a long stretch has nothing to show.
  let headPackets = 2;
  let breathed = performance.now();
  for await (const payload of payloads) {
    scanner.add(payload);
    const { packets } = scanner;
    for (; !head && headPackets < packets.length; headPackets *= 2) {
      const count = headPackets - Number(packets[headPackets].picture?.secondField ?? false);
      head = assemble({ ...scanner, packets: packets.slice(0, count), end: packets[count].start });
      if (head) onHead(head);
    }
    if (performance.now() - breathed < BREATH_MS) continue;
    onProgress?.((packets.at(-1)?.mark.byte ?? 0) / file.size);
    await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
    breathed = performance.now();
  }
  scanner.finish();
  dropFalseKeys(track, scanner);
  if (parts) applyParts(scanner.packets, parts);
  const index = assemble(scanner);
  if (index && !head) onHead(index);
  return { index, scanner };
}

export async function buildIndex(track: VideoTrack, options: IndexOptions): Promise<VideoIndex> {
  const { file, stream, probed, demuxer } = track;
  const { signal } = options;
  const first = await scanIndex(track, demuxer.scan(signal), options);
  let { index } = first;
  if (!index) throw noPicture(file);
  const lastTime = first.scanner.packets.at(-1)?.mark.time ?? 0;
  if (demuxer.scanByTable && !index.cutShort && lastTime + 1 < Number(probed.nb_frames)) {
    const second = await scanIndex(track, demuxer.scanByTable(signal), { ...options, onHead() {} }, true);
    if (second.index && second.scanner.lost > 0 && second.index.packetOf.length >= index.packetOf.length)
      index = second.index;
  }
  const soundHoles = index.cutShort ? [] : ((await demuxer.soundHoles?.(signal)) ?? []);
  // Only by the file's own index does the sound after a hole keep its place.
  if (soundHoles.length > 0)
    index = { ...index, soundHoles, sections: index.sections.map((section) => ({ ...section, byTable: true })) };
  const hasPacks = stream.codec === 'dvvideo' && !track.opaque && track.info.container !== 'matroska';
  return hasPacks ? { ...index, ...(await dvChanges(file, index, signal)) } : index;
}
