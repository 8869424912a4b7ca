// The few short runs of frames that most findings are made from. They are decoded once, so the time that a search
// takes does not depend on the length of the file.
import { type Clip, createClip, type Job } from '../engine/clip.ts';
import { planeSize, type Rect, type Size } from '../engine/format.ts';
import { packPlanes, rowSamples, unpackPlanes } from '../engine/frame.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import type { FrameProps } from '../engine/props.ts';
import { sliceTimeline } from '../engine/timeline.ts';
import { type Run, runsAcross } from '../filters/fields/diagnosis/sample.ts';

export interface Excerpt {
  /** Consecutive frames, held in memory. There may be a cut among them, and there may be only one. */
  readonly clip: Clip;
  /** The source frame that its frame `n` shows. */
  sourceFrame(n: number): number;
}

const MEMORY = 96 * 2 ** 20;
const EXCERPTS = { most: 8, fewest: 2 };
const FRAMES = { most: 16, usual: 8, fewest: 4 };

function runsOf(clip: Clip, keyframes: readonly number[]): Run[] {
  const { numFrames, format } = clip;
  const sizes = Array.from({ length: format.numPlanes }, (_, plane) => planeSize(clip, plane));
  const room = Math.floor(MEMORY / sizes.reduce((sum, { width, height }) => sum + width * height * format.bytes, 0));
  const parts = Math.max(EXCERPTS.fewest, Math.min(Math.floor(room / FRAMES.usual), EXCERPTS.most));
  const count = Math.max(FRAMES.fewest, Math.min(Math.floor(room / parts), FRAMES.most));
  if (numFrames >= parts * count) return runsAcross(numFrames, parts, count, keyframes);
  const few = Math.max(1, Math.round(numFrames / count));
  const edge = (part: number) => Math.floor((part * numFrames) / few);
  return Array.from({ length: few }, (_, part) => ({ first: edge(part), count: edge(part + 1) - edge(part) }));
}

/** A run of a clip's frames as a clip that has no inputs, and so is cheap to read in any order. */
export async function heldInMemory(clip: Clip, run: Run, { engine, signal }: AnalysisContext): Promise<Clip> {
  const frames: { bytes: Uint8Array; props: FrameProps }[] = [];
  for await (const { planes, props } of engine.frames(clip, { ...run, signal })) {
    frames.push({ bytes: packPlanes(planes), props });
  }
  const timeline = sliceTimeline(clip.timeline, run.first, run.count);
  return createClip({ ...clip, timeline }, async (n, job) => {
    const planes = job.planes(clip);
    unpackPlanes(frames[n].bytes, planes);
    return { planes, props: frames[n].props };
  });
}

/** Up to 8 excerpts of 16 frames, spread over the clip; fewer and shorter ones of large pictures. */
export async function takeExcerpts(
  clip: Clip,
  keyframes: readonly { readonly frame: number }[],
  context: AnalysisContext,
): Promise<Excerpt[]> {
  const runs = runsOf(
    clip,
    keyframes.map(({ frame }) => frame),
  );
  const excerpts: Excerpt[] = [];
  // One at a time, since requests that lie far apart would pull the decoder to and fro.
  for (const run of runs) {
    excerpts.push({ clip: await heldInMemory(clip, run, context), sourceFrame: (n) => run.first + n });
    context.onProgress?.(excerpts.length / runs.length);
  }
  return excerpts;
}

const DETAIL = { width: 96, height: 72 };

/** The part to show pixel for pixel, for a fault that is all over the picture. */
export function middleOf(picture: Size): Rect {
  const [width, height] = [Math.min(DETAIL.width, picture.width), Math.min(DETAIL.height, picture.height)];
  return { left: (picture.width - width) >> 1, top: (picture.height - height) >> 1, width, height };
}

/** Where the windows that are tried lie, as shares of the room. They keep clear of black borders. */
const PLACES = [0.15, 0.3, 0.5, 0.7, 0.85];

/** The part to show for a fault that only upright edges reveal: where one plane of frame `n` has the strongest. */
export async function strongestEdges(job: Job, clip: Clip, n: number, index: number): Promise<Rect> {
  const plane = (await job.frame(clip, n)).planes[index];
  const { width, height } = middleOf(clip);
  const [across, down] = [plane.width / clip.width, plane.height / clip.height];
  function strengthOf({ left, top }: Rect): number {
    let total = 0;
    for (let y = top; y < top + height; y += 4) {
      const row = rowSamples(plane, clip.format, Math.floor(y * down));
      const at = (x: number) => row[Math.floor(x * across)];
      for (let x = left + 4; x < left + width; x += 4) total += (at(x) - at(x - 4)) ** 2;
    }
    return total;
  }
  const windows = PLACES.flatMap((y) =>
    PLACES.map((x) => ({
      left: Math.floor(x * (clip.width - width)),
      top: Math.floor(y * (clip.height - height)),
      width,
      height,
    })),
  );
  const strengths = windows.map(strengthOf);
  return windows[strengths.indexOf(Math.max(...strengths))];
}
