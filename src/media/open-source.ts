import type { Clip } from '../engine/clip.ts';
import type { InputFile } from '../platform/files.ts';
import { type DecodedClip, decodedClip } from './decode/decoded-clip.ts';
import { findVideoTrack, type VideoTrack } from './demux/video-track.ts';
import { buildIndex } from './index/build-index.ts';
import type { VideoIndex } from './index/video-index.ts';
import { type Look, lookAt } from './look.ts';
import { cutShort, damagedAt } from './messages.ts';
import { codecOf, codedFrames } from './packets.ts';
import type { Source } from './source.ts';

export interface OpenOptions {
  /** What the clip's timeline calls this source. */
  readonly name?: string;
  readonly signal?: AbortSignal;
  onProgress?(fraction: number): void;
  /** Gets a clip whose frame 0 is the first picture, while indexing goes on. It lives as long as the source. */
  onFirstPicture?(clip: Clip): void;
}

async function examine(
  track: VideoTrack,
  { signal, onProgress }: OpenOptions,
  onLook: (head: VideoIndex, look: Look) => void,
): Promise<{ index: VideoIndex; look: Look }> {
  // Either half may fail first, and then stops the other.
  const failure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  let onHead: (head: VideoIndex) => void = () => undefined;
  const looked = new Promise<VideoIndex>((resolve) => (onHead = resolve)).then(async (head) => {
    const look = await lookAt({ ...track, index: head }, stop);
    stop.throwIfAborted();
    onLook(head, look);
    return look;
  });
  try {
    const [index, look] = await Promise.all([buildIndex(track, { signal: stop, onProgress, onHead }), looked]);
    return { index, look };
  } finally {
    failure.abort();
  }
}

/** Opens a file's video and indexes it, which takes one pass over the file. */
export async function openSource(file: InputFile, options: OpenOptions = {}): Promise<Source> {
  const { name = 'source', onFirstPicture } = options;
  const track = await findVideoTrack(file, options.signal);
  let preview: DecodedClip | undefined;
  const { index, look } = await examine(track, options, (head, headLook) => {
    if (!onFirstPicture) return;
    preview = decodedClip({ ...track, index: head }, headLook, name);
    onFirstPicture(preview.clip);
  }).catch((error: unknown) => {
    preview?.[Symbol.dispose]();
    throw error;
  });
  options.onProgress?.(1);

  const video = { ...track, index };
  const decoded = decodedClip(video, look, name);
  const { clip, damaged } = decoded;
  // A gradual refresh gives no clean picture at once, so nothing can be cut there.
  const keys = index.entries.filter(
    ({ packet, firstFrame }, i) => i === 0 || index.frameOf[packet] < 0 || index.frameOf[packet] >= firstFrame,
  );
  return {
    file,
    info: track.info,
    stream: track.stream,
    codec: { ...codecOf(video), width: look.width, height: look.height },
    clip,
    keyframes: keys.map(({ firstFrame, byte, leading }) => ({ frame: firstFrame, byte, leading })),
    sections: index.sections,
    get warnings() {
      return [
        ...(index.cutShort ? [cutShort(file, clip.numFrames)] : []),
        ...(damaged.size > 0 ? [damagedAt(file, damaged, clip.timeline.time)] : []),
      ];
    },
    async *videoPackets(keyframe, signal) {
      for await (const { packet, ...coded } of codedFrames(video, keys[keyframe], signal)) {
        yield { frame: index.frameOf[packet] < 0 ? null : index.frameOf[packet], ...coded };
      }
    },
    [Symbol.dispose]() {
      preview?.[Symbol.dispose]();
      decoded[Symbol.dispose]();
    },
  };
}
