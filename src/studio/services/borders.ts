import type { Side } from './crop-rules.ts';
import { findBorders } from './find-borders.ts';
import { clipAt, session } from './session.ts';
import { SOURCE } from './types.ts';

/** The black borders of a step's output, or of the source's kept ranges. */
export function detect(step: number, signal: AbortSignal): Promise<Record<Side, number>> {
  return findBorders((step === SOURCE && session.graph?.trimmed) || clipAt(step), signal);
}
