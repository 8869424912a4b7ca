// Opens the streams of a file that follows a cut.
import type { Engine } from '../../engine/engine.ts';
import type { OutputFile } from '../../platform/files.ts';
import type { FilePlan, Plan, Tell } from '../model.ts';
import type { ProgressMeter } from '../progress.ts';
import { startSegments } from '../segments/join.ts';
import { smartPictures } from '../smart/stream.ts';
import { writeY4m } from '../y4m.ts';
import { openSound, type OpenStream, openSubtitles } from './pieces.ts';
import { copyPictures, encodePictures } from './video.ts';

/** What the files of one export share while they are written. */
export interface Run {
  readonly plan: Plan;
  /** Not needed for a copy. */
  readonly engine?: Engine;
  readonly meter: ProgressMeter;
  readonly signal: AbortSignal;
  readonly warn: Tell;
}

function withEngine(run: Run): Run & { engine: Engine } {
  if (!run.engine) throw new Error('Pictures cannot be made without an engine.');
  return { ...run, engine: run.engine };
}

export function writeRawPictures({ video }: FilePlan, output: OutputFile, run: Run): Promise<void> | undefined {
  const { engine, meter, signal } = withEngine(run);
  return video && writeY4m(output, video.clip, meter.counting(engine.frames(video.clip, { signal })));
}

/** Those of every track that is not passed through whole. `output` is asked for if there are segments to keep. */
export async function openStreams(
  file: FilePlan,
  output: () => Promise<OutputFile>,
  run: Run,
): Promise<{ streams: OpenStream[] } & AsyncDisposable> {
  const { plan } = run;
  const { source } = plan;
  const { video, cut, tracks, keyframes } = file;
  const pictures = tracks.find(({ route }) => route === 'pictures');
  const ofType = (type: string) => tracks.filter(({ route, header }) => route === 'pieces' && header.type === type);
  const segments =
    video?.kind === 'encode'
      ? await startSegments(plan, { ...file, video }, await output(), withEngine(run))
      : undefined;
  const smart =
    pictures && source && video?.kind === 'copy' && video.smart
      ? await smartPictures({ ...plan, source }, { ...file, video }, video.smart, pictures, output, withEngine(run))
      : undefined;
  const close = async () => (segments ?? smart)?.[Symbol.asyncDispose]();
  const opening = smart ? [Promise.resolve<OpenStream>(smart)] : [];
  if (pictures && source && video?.kind === 'copy' && !smart)
    opening.push(copyPictures({ ...plan, source }, video, pictures, run));
  if (pictures && video?.kind === 'encode')
    opening.push(encodePictures(source, video, keyframes, pictures, withEngine(run), segments));
  if (cut) opening.push(...ofType('audio').map((track) => openSound(track, cut, run)));
  try {
    return {
      streams: [...(await Promise.all(opening)), ...openSubtitles(ofType('subtitles'), run)],
      [Symbol.asyncDispose]: close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
