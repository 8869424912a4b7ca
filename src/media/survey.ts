// All that it takes a pass over the file, or a decoder, to learn of a video. The studio keeps it for the next time.
import { host } from '#host';
import { formatNamed } from '../engine/format.ts';
import type { Period } from './changes.ts';
import type { VideoTrack } from './demux/video-track.ts';
import { buildIndex, type IndexOptions } from './index/build-index.ts';
import { cacheKey } from './index/cache-key.ts';
import { bytesOf, type VideoIndex } from './index/video-index.ts';
import { type Look, lookAt, lookAtChanges } from './look.ts';
import { sampledLayouts } from './sampled-layouts.ts';

export interface Survey {
  readonly index: VideoIndex;
  /** What the pictures are like, from frame 0 and from each change on. */
  readonly looks: readonly Period<Look>[];
}

type Options = Omit<IndexOptions, 'onHead'>;
/** Gets a survey of the stream as far as its first picture. */
type OnHead = (head: Survey) => void;

async function survey(track: VideoTrack, { parts, signal, onProgress }: Options, onHead: OnHead): Promise<Survey> {
  // Either half may fail first, and then stops the other.
  const failure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  let resolveHead: (head: VideoIndex) => void = () => undefined;
  const looking = new Promise<VideoIndex>((resolve) => (resolveHead = resolve)).then(async (index) => {
    const look = await lookAt({ ...track, index }, stop);
    stop.throwIfAborted();
    onHead({ index, looks: [{ frame: 0, value: look }] });
    return look;
  });
  try {
    const indexing = buildIndex(track, { parts, signal: stop, onProgress, onHead: resolveHead });
    const [scanned, look] = await Promise.all([indexing, looking]);
    const layouts = await sampledLayouts({ ...track, index: scanned }, look, stop);
    const index = layouts ? { ...scanned, layouts } : scanned;
    return { index, looks: await lookAtChanges({ ...track, index }, look, stop) };
  } finally {
    failure.abort();
  }
}

export async function cachedSurvey(track: VideoTrack, options: Options, onHead: OnHead): Promise<Survey> {
  const { cache } = host;
  if (!cache || options.parts) return survey(track, options, onHead);
  const key = `${await cacheKey(track.file)}/${track.stream.index}`;
  const cached = (await cache.get(key)) as Survey | undefined;
  if (cached) {
    // Formats are compared by identity, which storage does not keep.
    for (const { value } of cached.looks) Object.assign(value, { format: formatNamed(value.format.name) });
    return cached;
  }
  const made = await survey(track, options, onHead);
  await cache.put(key, made, bytesOf(made.index));
  return made;
}
