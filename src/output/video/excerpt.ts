// Encodes a few frames of a planned video, to be looked at before the export.
import type { AnalysisContext } from '../../engine/measurement.ts';
import { sliceTimeline } from '../../engine/timeline.ts';
import type { Packet } from '../../matroska/model.ts';
import { matroskaStream } from '../../matroska/stream.ts';
import { stampFrame, videoTrack } from '../../media/tracks/video-track.ts';
import type { EncodePlan } from '../model.ts';
import { encodeVideo } from './encode.ts';

/** Gives the bytes of a Matroska file. */
export async function* encodeExcerpt(
  video: EncodePlan,
  first: number,
  count: number,
  { engine, signal, onProgress }: AnalysisContext & { readonly signal: AbortSignal },
): AsyncGenerator<Uint8Array> {
  const { clip } = video;
  const timeline = sliceTimeline(clip.timeline, first, count);
  const frames = engine.frames(clip, { first, count, signal });
  const encoded = await encodeVideo({ ...video, frames, first, keyframes: [], threads: engine.threads, signal });
  async function* packets(): AsyncGenerator<Packet> {
    let done = 0;
    for await (const { frame, key, data, release } of encoded.frames) {
      yield { track: 1, ...stampFrame(timeline, frame), key, data, release };
      onProgress?.(++done / count);
    }
  }
  yield* matroskaStream([videoTrack({ ...clip, timeline }, encoded.codec)], packets());
}
