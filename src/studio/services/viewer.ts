import { transfer } from 'comlink';
import type { Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import { shownPart } from '../../engine/framing.ts';
import { toNumber } from '../../engine/rational.ts';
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

/** The same moment before and after. If a step fails on this frame, the picture before still comes. */
export async function look(request: ViewRequest, signal: AbortSignal): Promise<Pictures> {
  const wanted = shotAt(request.before, request);
  const first = wanted ?? { step: SOURCE, n: request.frame };
  const second = request.after === undefined ? undefined : shotAt(request.after, request);
  const absent = !wanted || (request.after !== undefined && !second);
  const options = { signal, interactive: true };
  let error: string | undefined;
  const explain = (cause: unknown) => (isUserError(cause) ? void (error = cause.message) : Promise.reject(cause));
  const [before, after] = await Promise.all([
    engine.withJob(options, (job) => paint(job, first, request)),
    second && engine.withJob(options, (job) => paint(job, second, request, first)).catch(explain),
  ]);
  const { clip } = currentSource();
  const warnings = warningsOf(currentSource());
  const [start, end] = [0, 1].map((later) => toNumber(clip.timeline.time(request.frame + later)));
  const seconds = start + request.phase * (end - start);
  return transfer(
    { seconds, before, after, absent, error, warnings },
    after ? [before.bitmap, after.bitmap] : [before.bitmap],
  );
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
  const [width, height] = [Math.round(clip.width * toNumber(clip.props.sar)), clip.height];
  const sideways = Math.round(clip.props.rotation / 90) % 2 !== 0;
  const canvas = sideways ? new OffscreenCanvas(height, width) : new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.imageSmoothingQuality = 'high';
  context.translate(canvas.width / 2, canvas.height / 2);
  context.rotate((-Math.round(clip.props.rotation / 90) * Math.PI) / 2);
  context.drawImage(bitmap, -width / 2, -height / 2, width, height);
  return canvas.convertToBlob();
}

/** A small picture of a source frame, as stored. It waits for the viewer's requests. */
export async function thumbnail(frame: number, height: number, signal: AbortSignal): Promise<ImageBitmap> {
  const bitmap = await engine.withJob({ signal }, (job) => smallPicture(job, currentSource().clip, frame, height));
  return transfer(bitmap, [bitmap]);
}
