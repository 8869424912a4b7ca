import { kernels } from '#kernels/tivtc';
import type { Clip, Job } from '../../../engine/clip.ts';
import { at, fieldOf } from '../../../engine/frame.ts';
import { keptFor } from '../../../engine/node.ts';
import type { Match } from '../../../sidecars/ivtc/tfm-overrides.ts';
import { blockGrid } from '../block-grid.ts';
import { type Weave, weaveOf } from '../hints.ts';
import { type CombingOptions, findCombing, weaveFrames } from './combing.ts';
import { type CompareOptions, prefersSecond } from './compare.ts';
import type { TfmArguments } from './params.ts';

/** All that TFM reads from frames. Answers are kept with the clip, so that new overrides need no new decoding. */
export interface Meter {
  mic(job: Job, n: number, weave: Weave): Promise<number>;
  prefersSecond(job: Job, n: number, first: Weave, second: Weave): Promise<boolean>;
  atSceneChange(job: Job, n: number, field: number): Promise<boolean>;
  /** The match from `field` that makes one picture of film, if the source's repeat flags name one. */
  flaggedMatch(job: Job, n: number, field: number): Promise<Match | undefined>;
}

const LUMA_RANGE = 219;
/** The change is summed over whole groups of this many columns. */
const COLUMN_GROUP = 16;
/** A number from 0 to 8 for each weave. */
const numberOf = ([top, bottom]: Weave) => 3 * top + bottom + 4;
const QUESTIONS_PER_FRAME = 81;

/** The larger change of a field from the frame before and to the frame after, as a percentage. */
async function fieldChange(job: Job, clip: Clip, n: number, field: number): Promise<number> {
  const frames = await Promise.all([-1, 0, 1].map((offset) => job.frame(clip, n + offset)));
  const [before, own, after] = frames.map((frame) => fieldOf(frame.planes[0], 1 - field));
  const width = clip.width - (clip.width % COLUMN_GROUP) || clip.width;
  const sums = [before, after].map((other) => {
    const grid = blockGrid(job, own, { blockx: 256, blocky: 256 });
    const layout = [width, own.height, clip.format.bits, 0, 0, 0, ...grid.shifts] as const;
    return job.run([grid.clear, kernels.addDifferences(...grid.target, ...at(own), ...at(other), ...layout)]);
  });
  return (200 * Math.max(...(await Promise.all(sums)))) / (width * clip.height * LUMA_RANGE);
}

async function flaggedMatch(job: Job, clip: Clip, n: number, field: number): Promise<Match | undefined> {
  const pictureOf = async (offset: number, side: number) =>
    ((await job.frame(clip, n + offset)).props.extra?.FilmPictures as number[] | undefined)?.[side];
  const anchor = await pictureOf(0, 1 - field);
  if (anchor === undefined) return undefined;
  for (const match of ['c', 'p', 'n'] as const) {
    if ((await pictureOf(weaveOf(match, field)[field], field)) === anchor) return match;
  }
  return undefined;
}

function answers<T>(clip: Clip, settings: [string, ...unknown[]]) {
  const known = keptFor(clip, settings, () => new Map<number, T>());
  return async (n: number, question: number, ask: () => Promise<T>) => {
    const key = n * QUESTIONS_PER_FRAME + question;
    if (!known.has(key)) known.set(key, await ask());
    return known.get(key) as T;
  };
}

export function createMeter(args: CombingOptions & CompareOptions & Pick<TfmArguments, 'clip' | 'scthresh'>): Meter {
  const { clip } = args;
  const mics = answers<number>(clip, ['mic', args.cthresh, args.metric, args.chroma, args.blockx, args.blocky]);
  const verdicts = answers<boolean>(clip, ['compare', args.mChroma, args.y0, args.y1, args.slow]);
  const changes = answers<number>(clip, ['change']);
  const pictures = answers<Match | undefined>(clip, ['film']);
  return {
    mic: (job, n, weave) =>
      mics(n, numberOf(weave), async () => (await findCombing(job, await weaveFrames(job, clip, n, weave), args)).mic),
    prefersSecond: (job, n, first, second) =>
      verdicts(n, 9 * numberOf(first) + numberOf(second), () => prefersSecond(job, clip, n, [first, second], args)),
    atSceneChange: async (job, n, field) =>
      (await changes(n, field, () => fieldChange(job, clip, n, field))) > args.scthresh,
    flaggedMatch: (job, n, field) => pictures(n, field, () => flaggedMatch(job, clip, n, field)),
  };
}
