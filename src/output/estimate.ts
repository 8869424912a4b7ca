import type { Engine } from '../engine/engine.ts';
import type { Frame } from '../engine/frame.ts';
import { type TiledClip, tiledClipsIn } from '../engine/tiling.ts';
import { bilinear } from '../filters/resize/index.ts';
import type { Source } from '../media/source.ts';
import type { Plan, VideoPlan } from './model.ts';
import { segmentCount } from './segments/layout.ts';
import { encoderCount } from './segments/workers.ts';
import { tryPatches } from './smart/trial.ts';
import { encodeVideo } from './video/encode.ts';

/** A trial covers about this many pixels, within these counts of frames. */
const TRIAL_PIXELS = 8e6;
const TRIAL_FRAMES = [4, 48];
const COPY_TRIAL_MS = 300;
/** In bytes a second. A remux goes as fast as the disk, which a short trial says nothing about. */
const REMUX_SPEED = 100e6;

/** Models that take longer than this for a frame, in seconds, would make a trial of whole frames a long wait. */
const SLOW_MODELS = 0.2;

/** How many frames a model makes: all of its clip's, unless its step keeps to ranges. */
function framesOf(model: TiledClip, { graph }: Plan): number {
  const { limits } = graph?.steps.find(({ clip }) => tiledClipsIn(clip).includes(model)) ?? {};
  if (!graph || !limits) return model.numFrames;
  const ends = limits.ranges.split(',').map(Number);
  const covered = ends.reduce((sum, end, index) => sum + (index % 2 ? end + 1 : -end), 0);
  return model.numFrames * Math.min(covered / graph.trimmed.numFrames, 1);
}

/** The seconds that an export's models would take, from a few tiles, if they are too slow for any other trial. */
export async function timeSlowModels(plan: Plan, engine: Engine, signal: AbortSignal): Promise<number | undefined> {
  let [perFrame, inAll] = [0, 0];
  for (const model of plan.video ? tiledClipsIn(plan.video.clip) : []) {
    const seconds = await model.tiling.secondsPerFrame({ engine, signal });
    perFrame += seconds;
    inAll += seconds * framesOf(model, plan);
  }
  return perFrame > SLOW_MODELS ? inAll : undefined;
}

/** The same export with a plain enlargement in place of its models and of the steps after them. */
function withoutModels<Video extends VideoPlan>(video: Video): Video {
  const first = tiledClipsIn(video.clip).find(({ tiling }) => tiledClipsIn(tiling.source).length === 0);
  const { format, width, height } = video.clip;
  return first ? { ...video, clip: bilinear({ clip: first.tiling.source, format, width, height }) } : video;
}

async function timeCopy(source: Source, signal: AbortSignal): Promise<number> {
  const start = performance.now();
  const packets = source.videoPackets(0, signal)[Symbol.asyncIterator]();
  let count = 0;
  while (performance.now() - start < COPY_TRIAL_MS && !(await packets.next()).done) count++;
  await packets.return?.();
  // Writing, and the pass over the sound, each take about as long again.
  return (3 * (performance.now() - start)) / Math.max(count, 1);
}

async function timeFrames(video: VideoPlan, engine: Engine, signal: AbortSignal): Promise<number> {
  const { clip } = video;
  const atOnce = video.kind === 'encode' ? encoderCount(clip, video.encoding, engine.threads) : 1;
  const times = await Promise.all(
    Array.from({ length: atOnce }, (_, index) => timeTrial(video, (index + 1) / (atOnce + 1), engine, signal)),
  );
  return Math.max(...times) / atOnce;
}

/** `place` is a share of the clip's length. */
async function timeTrial(video: VideoPlan, place: number, engine: Engine, signal: AbortSignal): Promise<number> {
  const { clip } = video;
  const wanted = Math.round(TRIAL_PIXELS / (clip.width * clip.height));
  const count = Math.min(Math.max(wanted, TRIAL_FRAMES[0]), TRIAL_FRAMES[1], clip.numFrames);
  let start: number | undefined;
  async function* frames(): AsyncGenerator<Frame> {
    for await (const frame of engine.frames(clip, {
      first: Math.floor(place * (clip.numFrames - count)),
      count,
      signal,
      passes: engine.threads,
    })) {
      // The clock starts after the seek.
      start ??= performance.now();
      yield frame;
    }
  }
  const job = { clip, frames: frames(), keyframes: [], threads: engine.threads, signal };
  const results: AsyncIterable<unknown> =
    video.kind === 'encode' ? (await encodeVideo({ ...job, encoding: video.encoding })).frames : job.frames;
  const iterator = results[Symbol.asyncIterator]();
  while (!(await iterator.next()).done);
  return (performance.now() - (start ?? 0)) / count;
}

/** Roughly how many seconds an export would take, from as many short trials at once as it has encoders. */
export async function estimateExport(plan: Plan, engine: Engine, signal: AbortSignal): Promise<number> {
  const { video, source, project } = plan;
  if (!video || !source)
    return project.sequences.flat().reduce((sum, { media }) => sum + media.file.size, 0) / REMUX_SPEED;
  const models = await timeSlowModels(plan, engine, signal);
  const tried = models === undefined ? video : withoutModels(video);
  const rest =
    video.kind === 'copy' ? await timeCopy(source.parts[0].source, signal) : await timeFrames(tried, engine, signal);
  const perFrame = rest + (1000 * (models ?? 0)) / video.clip.numFrames;
  // A size is met by encoding some segments again, and the fewer they are, the larger is their share.
  const passes = project.recipe.size ? 1 + 2 / Math.sqrt(segmentCount(video.clip.numFrames)) : 1;
  return (passes * perFrame * video.clip.numFrames) / 1000 + (await tryPatches(plan, 1, { engine, signal })).seconds;
}
