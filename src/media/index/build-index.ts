import { syntaxOf } from '../bitstream/syntax.ts';
import type { VideoTrack } from '../demux/video-track.ts';
import { noPicture } from '../messages.ts';
import { assembleIndex } from './assemble.ts';
import { type Scan, Scanner } from './scan.ts';
import type { VideoIndex } from './video-index.ts';

/** The scan steps aside this often, so that the thread can answer messages. */
const BREATH_MS = 25;

export interface IndexOptions {
  readonly signal?: AbortSignal;
  onProgress?(fraction: number): void;
  /** Called once, with an index of the stream as far as its first picture. */
  onHead(head: VideoIndex): void;
}

export async function buildIndex(track: VideoTrack, { signal, onProgress, onHead }: IndexOptions): Promise<VideoIndex> {
  const { file, demuxer, declaredRate } = track;
  const syntax = track.opaque ? undefined : syntaxOf(track.stream.codec, track.extradata);
  const scanner = new Scanner(syntax, demuxer.framed);
  const assemble = (scan: Scan) =>
    assembleIndex(scan, { ...demuxer, declaredRate, codedRate: syntax?.parser.rate(), fileSize: file.size });

  let head: VideoIndex | undefined;
  // Doubling keeps the tries cheap where a long stretch has nothing to show.
  let headPackets = 2;
  let breathed = performance.now();
  for await (const payload of demuxer.scan(signal)) {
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
  const index = assemble(scanner);
  if (!index) throw noPicture(file);
  if (!head) onHead(index);
  return index;
}
