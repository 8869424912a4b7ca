import type { Match } from '../../../sidecars/ivtc/tfm-overrides.ts';
import type { Trial } from './trial.ts';

/** A match, and whether it is combed if finding it took that test. */
export interface Finding {
  readonly match: Match;
  readonly combed?: boolean;
}

/** Offers a match in place of a combed one. */
type Fallback = (trial: Trial, held: Match, mayUseOtherField: () => Promise<boolean>) => Promise<Match | undefined>;

const far: Fallback = async (trial) => trial.far;
const farIfBetter: Fallback = (trial, held) => trial.best(held, trial.far);
const otherNear: Fallback = async (trial, _, allowed) => ((await allowed()) ? trial.otherNear : undefined);
const otherFar: Fallback = async (trial, _, allowed) => ((await allowed()) ? trial.otherFar : undefined);
const otherBest: Fallback = async (trial, _, allowed) => ((await allowed()) ? trial.best('b', 'u') : undefined);

const MODES: readonly { threeWay?: boolean; fallbacks: Fallback[] }[] = [
  { fallbacks: [] },
  { fallbacks: [farIfBetter] },
  { fallbacks: [otherNear] },
  { fallbacks: [farIfBetter, otherBest] },
  { threeWay: true, fallbacks: [] },
  { threeWay: true, fallbacks: [otherBest] },
  { fallbacks: [otherNear, far, otherFar] },
];

/** Modes 0 to 6. */
export async function pickByMode(trial: Trial, ubsco: boolean): Promise<Match> {
  const { threeWay, fallbacks } = MODES[trial.mode];
  let match = await trial.best('c', trial.near);
  if (threeWay) match = await trial.best(match, trial.far);
  if (fallbacks.length === 0 || (await trial.isClean(match))) return match;
  for (const fallback of fallbacks) {
    const offer = await fallback(trial, match, async () => !ubsco || trial.atSceneChange());
    if (offer && (await trial.isClean(offer))) return offer;
  }
  return match;
}

/** Mode 7. A frame with a clean match also says which field the combed frames after it should keep. */
export async function pickAmongBlends(trial: Trial): Promise<Finding & { keep?: number }> {
  const [own, near] = await Promise.all([trial.isClean('c'), trial.isClean(trial.near)]);
  if (own && near) return { match: await trial.best('c', trial.near), combed: false, keep: 1 - trial.field };
  if (near) return { match: trial.near, combed: false, keep: 1 };
  return own ? { match: 'c', combed: false, keep: 0 } : { match: 'c', combed: true };
}

/** The match that the source's repeat flags give, unless `flags` says to distrust it. */
export async function pickByFlags(trial: Trial, flags: number): Promise<Finding | undefined> {
  const match = flags === 1 ? undefined : await trial.flaggedMatch();
  if (!match) return undefined;
  const checked = flags === 4 || (flags === 5 && (await trial.atSceneChange()));
  return checked && !(await trial.isClean(match)) ? undefined : { match, combed: false };
}
