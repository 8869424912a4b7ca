import { transfer } from 'comlink';
import type { Job } from '../../engine/clip.ts';
import type { Rect } from '../../engine/format.ts';
import type { Plane } from '../../engine/frame.ts';
import { shownPart, turnsOf, WHOLE } from '../../engine/framing.ts';
import { toNumber } from '../../engine/rational.ts';
import { type TiledClip, tiledClipsIn } from '../../engine/tiling.ts';
import { isUserError } from '../../platform/errors.ts';
import {
  alignedTo,
  asReadable,
  colourAround,
  differenceOf,
  pixelOf,
  shownPlanes,
  smallPicture,
  toImage,
  upright,
} from './display.ts';
import { windowAt } from './lineage.ts';
import { locate, momentOf } from './moments.ts';
import { readScopes } from './scopes.ts';
import { clipAt, currentSource, engine, session, summarise, warningsOf } from './session.ts';
import { type Moment, type Picture, type Pictures, SOURCE, type ViewRequest } from './types.ts';

interface Shot {
  readonly step: number;
  readonly n: number;
}

function shotAt(step: number, moment: Moment): Shot | undefined {
  const n = locate(clipAt(step), currentSource().clip, moment);
  return n === undefined ? undefined : { step, n };
}

const windowOf = (step: number) =>
  step < SOURCE ? shownPart(clipAt(step), currentSource().clip) : windowAt(session.graph, step);

/** With `against`, the picture is the difference from that shot. */
async function paint(job: Job, shot: Shot, request: ViewRequest, against?: Shot): Promise<Picture> {
  const clip = clipAt(shot.step);
  const window = windowOf(shot.step);
  const { props } = await job.frame(clip, shot.n);
  let planes: readonly Plane[] = await shownPlanes(job, clip, shot.n, request);
  if (against && request.gain) {
    const other = alignedTo(clipAt(against.step), windowOf(against.step), clip, window);
    planes = await differenceOf(job, planes, await shownPlanes(job, other, against.n, request), request.gain);
  }
  const readings = await readScopes(job, clip, shot.n, request.scopes);
  const bitmap = await createImageBitmap(await toImage(job, planes));
  return { ...shot, bitmap, clip: { ...summarise(clip), props }, window, ...readings };
}

/** A sketch comes at most this often, and takes at most a quarter of the time. */
const SKETCH_MS = 400;
const SKETCH_REST = 3;

let visible = WHOLE;
/** The models that the last request goes through. */
let watched: readonly TiledClip[] = [];

/** Tells models which part of the source is on the screen, so that they make it first. */
export function watch(part: Rect): void {
  visible = part;
  for (const clip of watched) {
    const { left, top, width, height } = shownPart(clip, currentSource().clip);
    clip.tiling.visible = {
      left: (part.left - left) / width,
      top: (part.top - top) / height,
      width: part.width / width,
      height: part.height / height,
    };
  }
}

/** A model's unfinished frame, in the place and the size of a shot. The steps after the model are not in it. */
async function paintSketch(job: Job, model: TiledClip, n: number, shot: Shot, request: ViewRequest): Promise<Picture> {
  const [clip, window] = [clipAt(shot.step), windowOf(shot.step)];
  const sketch = alignedTo(model.tiling.sketch(), shownPart(model, currentSource().clip), clip, window);
  const bitmap = await createImageBitmap(await toImage(job, await shownPlanes(job, sketch, n, request)));
  return { ...shot, bitmap, clip: summarise(clip), window, isSketch: true };
}

/** Shows a sketch whenever a model has made more tiles, until `signal` aborts. */
async function sketchTiles(
  shot: Shot,
  request: ViewRequest,
  signal: AbortSignal,
  show: (sketch: Picture) => Promise<void>,
): Promise<void> {
  const models = tiledClipsIn(clipAt(shot.step)).map((model) => ({
    model,
    n: locate(model, currentSource().clip, request) ?? 0,
    shown: 0,
  }));
  for (let rest = SKETCH_MS; models.length > 0;) {
    await new Promise((rested) => setTimeout(rested, rest));
    signal.throwIfAborted();
    const busy = models.find(({ model, n, shown }) => model.tiling.tilesDone(n) > shown);
    if (!busy) continue;
    const [{ model, n }, began] = [busy, performance.now()];
    busy.shown = model.tiling.tilesDone(n);
    await show(await engine.withJob({ signal, interactive: true }, (job) => paintSketch(job, model, n, shot, request)));
    rest = Math.max(SKETCH_MS, SKETCH_REST * (performance.now() - began));
  }
}

/**
 * The same moment before and after. If a step fails on this frame, the picture before still comes.
 * `onSketch` gets the pictures as they stand while a model works.
 */
export async function look(
  request: ViewRequest,
  signal: AbortSignal,
  onSketch?: (pictures: Pictures) => void,
): Promise<Pictures> {
  const wanted = shotAt(request.before, request);
  const first = wanted ?? { step: SOURCE, n: request.frame };
  const second = request.after === undefined ? undefined : shotAt(request.after, request);
  const absent = !wanted || (request.after !== undefined && !second);
  const options = { signal, interactive: true };
  let error: string | undefined;
  const explain = (cause: unknown) => (isUserError(cause) ? void (error = cause.message) : Promise.reject(cause));
  const { clip } = currentSource();
  const [start, end] = [0, 1].map((later) => toNumber(clip.timeline.time(request.frame + later)));
  const seconds = start + request.phase * (end - start);
  const both = (before: Picture, after?: Picture) => ({
    seconds,
    before,
    after,
    absent,
    error,
    warnings: warningsOf(currentSource()),
  });
  watched = [first, second ?? first].flatMap(({ step }) => tiledClipsIn(clipAt(step)));
  watch(visible);
  const painted = engine.withJob(options, (job) => paint(job, first, request));
  const finished = new AbortController();
  if (second && onSketch && !request.gain) {
    async function show(sketch: Picture): Promise<void> {
      const pictures = both(await painted, sketch);
      if (!finished.signal.aborted) await onSketch?.(pictures);
      sketch.bitmap.close();
    }
    // Whatever stops a sketch stops the picture too, which says it better.
    sketchTiles(second, request, finished.signal, show).catch(() => undefined);
  }
  const [before, after] = await Promise.all([
    painted,
    second && engine.withJob(options, (job) => paint(job, second, request, first)).catch(explain),
  ]).finally(() => finished.abort());
  return transfer(both(before, after), after ? [before.bitmap, after.bitmap] : [before.bitmap]);
}

/** The moment of a step's next (1) or previous (-1) frame. */
export function neighbour(step: number, moment: Moment, direction: number): Moment | undefined {
  const clip = clipAt(step);
  const n = (shotAt(step, moment)?.n ?? NaN) + direction;
  return n >= 0 && n < clip.numFrames ? momentOf(clip, currentSource().clip, n) : undefined;
}

export async function pixel(step: number, n: number, x: number, y: number, signal: AbortSignal): Promise<number[]> {
  using frame = await engine.frame(asReadable(clipAt(step)), n, { signal, interactive: true });
  return pixelOf(frame, x, y);
}

export const colour = (step: number, n: number, x: number, y: number): Promise<number[]> =>
  engine.withJob({ interactive: true }, (job) => colourAround(job, clipAt(step), n, x, y));

/** One side of the view as a PNG, with square pixels and upright. */
export async function snapshot(request: ViewRequest, side: 'before' | 'after', signal: AbortSignal): Promise<Blob> {
  const pictures = await look(request, signal);
  const { bitmap, clip } = pictures[side] ?? pictures.before;
  const size = { width: Math.round(clip.width * toNumber(clip.props.sar)), height: clip.height };
  return upright(bitmap, turnsOf(clip), size).convertToBlob();
}

/** A small picture of a source frame, as stored. It waits for the viewer's requests. */
export async function thumbnail(frame: number, height: number, signal: AbortSignal): Promise<ImageBitmap> {
  const bitmap = await engine.withJob({ signal }, (job) => smallPicture(job, currentSource().clip, frame, height));
  return transfer(bitmap, [bitmap]);
}
