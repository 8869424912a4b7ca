import { activeLines } from './lines.ts';
import { fieldLineValue } from './tfm-overrides.ts';

const FRAMES = /^\d+(?:\s*,\s*\d+)?\s+/;
const OF_TFM = /^(?:[pcnbulh]+|[fomPiM]\s+-?\d+)$/;
const OF_TDECIMATE = /^[fv]$/;
const OF_EITHER = /^[+-]+$/;
/** A qpfile's lines look much alike, but it has one of these frame types. */
const KEYFRAME = /^[IK]\b/;

/** Which filter a text has overrides for, if any. Both take signs, so with nothing else the file's name decides. */
export function overridesKind(name: string, text: string): 'tfm' | 'tdecimate' | undefined {
  const lines = activeLines(text).map(({ content }) => content);
  if (fieldLineValue(lines[0] ?? '') !== undefined) return 'tfm';
  if (lines.length === 0 || !lines.every((line) => FRAMES.test(line))) return undefined;
  const codes = lines.map((line) => line.replace(FRAMES, ''));
  const areAll = (...kinds: RegExp[]) => codes.every((code) => kinds.some((kind) => kind.test(code)));
  if (areAll(OF_EITHER)) return /tfm|match|comb/i.test(name) ? 'tfm' : 'tdecimate';
  if (areAll(OF_TDECIMATE, OF_EITHER)) return 'tdecimate';
  return codes.some((code) => OF_TFM.test(code)) && !codes.some((code) => KEYFRAME.test(code)) ? 'tfm' : undefined;
}
