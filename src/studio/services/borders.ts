import type { Clip } from '../../engine/clip.ts';
import type { Margins } from '../../filters/borders/crop-rules.ts';
import { bordersIn, marginsOf, sampleEdges } from '../../filters/borders/measure.ts';
import { UserError } from '../../platform/errors.ts';
import { clipAt, engine, session } from './session.ts';
import { SOURCE } from './types.ts';

export async function findBorders(clip: Clip, signal?: AbortSignal): Promise<Margins> {
  const borders = bordersIn(await sampleEdges(clip, { engine, signal }));
  if (!borders) throw new UserError('The picture is too dark to tell its borders. Drag the edges instead.');
  return marginsOf(borders, clip);
}

/** The borders of a step's output, or of the source's kept ranges. */
export const detect = (step: number, signal: AbortSignal): Promise<Margins> =>
  findBorders((step === SOURCE && session.graph?.trimmed) || clipAt(step), signal);
