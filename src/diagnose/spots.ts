// Dropouts and dirt: spots that are in one frame only. Only those count that the repair would be in no doubt about.
import type { Clip } from '../engine/clip.ts';
import type { Rect } from '../engine/format.ts';
import { type AnalysisContext, measurement } from '../engine/measurement.ts';
import { fieldClip } from '../filters/repair/by-field.ts';
import { LEVEL } from '../filters/spots/comparison.ts';
import { SPECKS } from '../filters/spots/dirt.ts';
import { STREAKS } from '../filters/spots/dropouts.ts';
import { scratchesOf } from '../filters/spots/scratches.ts';
import { CLARITY, type Spot, spotFinder, type SpotKind } from '../filters/spots/spots.ts';
import { croppedClip } from '../filters/std/layout/margins.ts';
import type { Excerpt } from './excerpts.ts';
import type { FoundInPicture, PictureKind, Sampled } from './finding.ts';

/** The pixels that are looked at in all, which is 40 frames of SD, and the largest part of one frame. */
const PIXELS = 14e6;
const LARGEST = { width: 1920, height: 1088 };
/** This share of the rows, at the top and the bottom, may hold teletext or the tear of head switching. */
const EDGE = 0.03;
const DETAIL = { width: 160, height: 96 };

/** The middle of a large picture. */
function partOf({ width, height }: Clip): Rect {
  const size = { width: Math.min(width, LARGEST.width), height: Math.min(height, LARGEST.height) };
  return { ...size, left: 4 * ((width - size.width) >> 3), top: 4 * ((height - size.height) >> 3) };
}

/** Runs of frames from the middle of the excerpts, as many as there is time for. */
function runsIn(excerpts: readonly Excerpt[]) {
  const usable = excerpts.filter(({ clip }) => clip.format.sampleType === 'integer' && clip.numFrames > 2);
  if (usable.length === 0) return [];
  const part = partOf(usable[0].clip);
  const frames = Math.floor(PIXELS / (part.width * part.height));
  const every = Math.ceil((3 * usable.length) / frames);
  const chosen = usable.filter((_, index) => index % every === 0);
  return chosen.map(({ clip, sourceFrame }) => {
    const count = Math.min(Math.floor(frames / chosen.length), clip.numFrames - 2);
    const first = (clip.numFrames - count) >> 1;
    return { clip: croppedClip(clip, part.left, part.top, { ...clip, ...part }), part, first, count, sourceFrame };
  });
}

/** A frame that was looked at, with its spots as places in the whole frame. */
interface Seen {
  readonly frame: number;
  readonly spots: readonly { readonly x: number; readonly y: number; readonly showing: number }[];
}

async function look(
  { excerpts, order }: Sampled,
  kind: SpotKind,
  counts: (spot: Spot) => boolean,
  context: AnalysisContext,
): Promise<Seen[]> {
  const seen: Seen[] = [];
  for (const { clip, part, first, count, sourceFrame } of runsIn(await excerpts())) {
    const fields =
      (await order()) === 'progressive' || clip.height < 16 ? [] : [0, 1].map((parity) => fieldClip(clip, parity));
    const finders =
      fields.length > 0
        ? fields.map((field, parity) => spotFinder(field, kind, 1, fields[1 - parity]))
        : [spotFinder(clip, kind, 1)];
    const frames = measurement(
      { inputs: finders.flatMap(({ reads }) => reads), length: clip.numFrames },
      async (n, job) => {
        const planes = (await Promise.all(finders.map(({ find }) => find(job, n)))).flat();
        const spots = planes.flatMap(({ comparison: { own }, spots }) =>
          spots
            .filter((spot) => kind.clarity(spot, own) > CLARITY.plain && counts(spot))
            .filter(({ top }) => Math.min(top, own.height - top) > EDGE * own.height)
            .map(({ left, top, width, area, contrast }) => ({
              x: part.left + ((left + width / 2) * part.width) / own.width,
              y: part.top + (top * part.height) / own.height,
              showing: area * Math.abs(contrast),
            })),
        );
        return { frame: sourceFrame(n), spots };
      },
    );
    seen.push(...(await frames.read({ ...context, onProgress: undefined }, first, count)));
  }
  return seen;
}

/** Nothing, unless there are spots in several frames. */
function verdictOn(seen: readonly Seen[], clip: Clip): Pick<FoundInPicture, 'sure' | 'frame' | 'detail'> | undefined {
  const spotted = seen.filter(({ spots }) => spots.length > 0);
  const all = spotted.flatMap(({ frame, spots }) => spots.map((spot) => ({ ...spot, frame })));
  if (spotted.length < 2 || all.length < 3) return undefined;
  const [{ x, y, frame }] = all.sort((a, b) => b.showing - a.showing);
  const [width, height] = [Math.min(DETAIL.width, clip.width), Math.min(DETAIL.height, clip.height)];
  const start = (middle: number, size: number, whole: number) =>
    4 * (Math.max(0, Math.min(middle - size / 2, whole - size)) >> 2);
  return {
    sure: all.length >= 6 && 4 * spotted.length >= seen.length,
    frame,
    detail: async () => ({ left: start(x, width, clip.width), top: start(y, height, clip.height), width, height }),
  };
}

export const dropouts: PictureKind = {
  kind: 'dropouts',
  async examine(sampled, context) {
    const isStreak = ({ width, height, contrast }: Spot) => width >= 16 + 4 * height && Math.abs(contrast) > 24 * LEVEL;
    const verdict = verdictOn(await look(sampled, STREAKS, isStreak, context), sampled.clip);
    return (
      verdict && {
        ...verdict,
        title: 'Dropouts',
        summary: 'Short white or dark streaks flash up along the rows, where a worn tape has lost its signal.',
        steps: [{ filter: 'reweave.FixDropouts' }],
      }
    );
  },
};

/** A frame that has a lasting scratch, if a good share of the excerpts do. */
async function scratchedFrame(excerpts: readonly Excerpt[], context: AnalysisContext): Promise<number | undefined> {
  const runs = runsIn(excerpts);
  const scratched: number[] = [];
  for (const { clip, sourceFrame } of runs) {
    const middle = clip.numFrames >> 1;
    const [found] = await scratchesOf(clip, 1).read({ ...context, onProgress: undefined }, middle, 1);
    if (found.some(({ contrast }) => Math.abs(contrast) > 8 * LEVEL)) scratched.push(sourceFrame(middle));
  }
  return 4 * scratched.length >= runs.length ? scratched.at(0) : undefined;
}

export const dirt: PictureKind = {
  kind: 'dirt',
  async examine(sampled, context) {
    // The glints in a sharp picture are as small as the least dirt in a soft one.
    const smallest = 4 * Math.max(1, (partOf(sampled.clip).width * partOf(sampled.clip).height) / (720 * 576));
    const isSpeck = ({ area, width, height, contrast, closed, step }: Spot) =>
      area >= smallest &&
      height > 1 &&
      width < 3 * height &&
      closed > 0.95 &&
      Math.min(Math.abs(contrast), step) > 20 * LEVEL;
    const seen = await look(sampled, SPECKS, isSpeck, context);
    // Dirt falls anywhere, while a counter changes in one place.
    const columns = seen.flatMap(({ spots }) => spots.map(({ x }) => x / partOf(sampled.clip).width));
    const spread = Math.max(...columns) - Math.min(...columns);
    const found = spread > 0.25 ? verdictOn(seen, sampled.clip) : undefined;
    const verdict = found && { ...found, sure: found.sure && spread > 0.65 };
    const frame = await scratchedFrame(await sampled.excerpts(), context);
    const steps = [{ filter: 'reweave.RemoveDirt' }];
    const specks = 'Specks of dust and dirt on the film flash up for one frame each.';
    const scratches = 'Thin lines run from the top of the picture to the bottom, where the film was scratched.';
    if (verdict && frame !== undefined) {
      return { ...verdict, title: 'Dirt and scratches', summary: `${specks} ${scratches}`, steps };
    }
    if (verdict) return { ...verdict, title: 'Dirt', summary: specks, steps };
    // A wire in a still picture looks the same.
    return frame === undefined ? undefined : { title: 'Scratches', summary: scratches, sure: false, frame, steps };
  },
};
