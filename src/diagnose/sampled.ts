// The pictures as a kind of finding is given them: with their excerpts, and with earlier fixes applied to those.
import type { Clip } from '../engine/clip.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import { type FieldOrder, withProps } from '../engine/props.ts';
import { orderFound, scanOf } from '../filters/fields/measured-order.ts';
import { findFilter } from '../filters/registry.ts';
import { retag } from '../filters/std/tags/retag.ts';
import { isUserError } from '../platform/errors.ts';
import { type Excerpt, heldInMemory, takeExcerpts } from './excerpts.ts';
import type { FixStep, FoundInPicture, Pictures, Sampled } from './finding.ts';

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

/** Nothing is read until a kind asks for it. The excerpts carry the measured field order as their flag. */
export function sampled(pictures: Pictures, context: AnalysisContext): Sampled {
  const { clip, keyframes = [], tuning } = pictures;
  const quiet = { ...context, onProgress: undefined };
  const order = once(async () => orderFound(await scanOf(clip, tuning, keyframes).read(quiet), clip));
  const flagged = (fieldOrder: FieldOrder) => retag(clip, (props) => withProps(props, { fieldOrder }));
  return { ...pictures, order, excerpts: once(async () => takeExcerpts(flagged(await order()), keyframes, quiet)) };
}

async function repaired(excerpt: Excerpt, steps: readonly FixStep[], context: AnalysisContext): Promise<Excerpt> {
  const before = excerpt.clip;
  let clip: Clip = before;
  try {
    for (const { filter, args } of steps) ({ clip } = await findFilter(filter).build({ ...args, clip }, context));
  } catch (error) {
    // A step may need more frames than an excerpt has.
    if (isUserError(error)) return excerpt;
    throw error;
  }
  // Doubling the rate must not double the work of the kinds that follow.
  const count = Math.min(clip.numFrames, before.numFrames);
  const first = (clip.numFrames - count) >> 1;
  return {
    clip: await heldInMemory(clip, { first, count }, context),
    sourceFrame: (n) => excerpt.sourceFrame(Math.floor(((first + n) * before.numFrames) / clip.numFrames)),
  };
}

/** The same, with a finding's fix applied to the excerpts. */
export function afterFix(before: Sampled, found: FoundInPicture, context: AnalysisContext): Sampled {
  const quiet = { ...context, onProgress: undefined };
  const excerpts = once(async () => {
    // Fields are put right only once.
    if (found.first && (await before.order()) === 'progressive') return before.excerpts();
    const all: Excerpt[] = [];
    for (const excerpt of await before.excerpts()) {
      all.push(await repaired(excerpt, found.quickSteps ?? found.steps ?? [], quiet));
    }
    return all;
  });
  return { ...before, excerpts, order: found.first ? async () => 'progressive' : before.order };
}
