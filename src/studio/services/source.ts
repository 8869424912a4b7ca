import type { Clip } from '../../engine/clip.ts';
import { toNumber } from '../../engine/rational.ts';
import type { Timeline } from '../../engine/timeline.ts';
import { openSource } from '../../media/open-source.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { smallPicture } from './display.ts';
import { engine, session, summarise } from './session.ts';
import type { OpeningNews, VideoSummary } from './types.ts';

const POSTER_HEIGHT = 180;

function timesOf({ fps, length, time }: Timeline): Float64Array {
  return new Float64Array(length + 1).map((_, n) => (fps ? (n * fps.den) / fps.num : toNumber(time(n))));
}

/** Opens a video in the place of the present one, which stays open if this fails. */
export async function open(
  file: File,
  applyPulldown: boolean,
  signal: AbortSignal,
  tell: (news: OpeningNews) => void,
): Promise<VideoSummary> {
  function onFirstPicture(clip: Clip): void {
    // If the picture cannot be made, the viewer will say why.
    engine
      .withJob({ signal }, (job) => smallPicture(job, clip, 0, POSTER_HEIGHT))
      .then(
        (bitmap) => tell({ poster: { bitmap, rotation: clip.props.rotation } }),
        () => undefined,
      );
  }
  const onProgress = (progress: number) => tell({ progress });
  const source = await openSource(openWebFile(file), { applyPulldown, signal, onProgress, onFirstPicture });
  if (signal.aborted) source[Symbol.dispose]();
  signal.throwIfAborted();
  close();
  session.source = source;
  const { info, codec, clip, keyframes, warnings } = source;
  return {
    file,
    info,
    codec: codec.name,
    clip: summarise(clip),
    frames: clip.numFrames,
    times: timesOf(clip.timeline),
    keyframes: keyframes.map(({ frame }) => frame),
    warnings,
    pulldown: source.hasPulldown ? applyPulldown : undefined,
  };
}

export function close(): void {
  session.source?.[Symbol.dispose]();
  for (const source of session.further.values()) source[Symbol.dispose]();
  session.further.clear();
  session.source = session.graph = undefined;
  engine.clearCache();
}
