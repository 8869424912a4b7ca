import type { FrameProps, PropValue } from '../../engine/props.ts';
import type { MatchChoice } from '../../sidecars/ivtc/tfm-log.ts';
import { type Match, MATCHES } from '../../sidecars/ivtc/tfm-overrides.ts';

/** How many frames away a weave's top and bottom fields come from. */
export type Weave = readonly [top: number, bottom: number];

/** When matching from the top field. */
const WEAVES: Record<Match, Weave> = { p: [0, -1], c: [0, 0], n: [0, 1], b: [-1, 0], u: [1, 0] };

export function weaveOf(match: Match, field: number): Weave {
  const [anchor, other] = WEAVES[match];
  return field === 1 ? [anchor, other] : [other, anchor];
}

/** The frame properties in which TFM tells TDecimate what it did. */
export const hintsOf = ({ match, field, combed = false, mics }: MatchChoice): Record<string, PropValue> => ({
  TFMMatch: MATCHES.indexOf(match),
  TFMField: field,
  _Combed: combed,
  ...(mics && { TFMMics: mics }),
});

export function hintedWeave({ extra }: FrameProps): Weave | undefined {
  const match = MATCHES[Number(extra?.TFMMatch)] as Match | undefined;
  return match && weaveOf(match, Number(extra?.TFMField));
}
