// A last look at a doubtful frame, which goes by the MICs of all five matches.
import { type Match, MATCHES } from '../../../sidecars/ivtc/tfm-overrides.ts';
import type { Finding } from './modes.ts';
import { CLEAR_MIC_LEAD, type Trial } from './trial.ts';

type Mics = Record<Match, number>;

/** A match with no more combed pixels than this is left alone. */
const NEGLIGIBLE_MIC = 15;

/** The match that is far cleaner than all four others, if there is one. */
async function standout(trial: Trial, mics: Mics, previous: () => Promise<Match | undefined>) {
  const ranked = MATCHES.toSorted((a, b) => mics[a] - mics[b]);
  const [leader] = ranked;
  const [least, next] = ranked.map((match) => mics[match]);
  if (least >= trial.MI) return undefined;
  if (next > 4 * least && next - least > CLEAR_MIC_LEAD && next >= trial.MI) return leader;
  if (next <= 3 * least || next - least <= NEGLIGIBLE_MIC) return undefined;
  if (leader !== trial.otherNear) return leader === 'c' || leader === trial.near ? leader : undefined;
  const breaksRun = ranked.slice(1, 3).includes(trial.near) && (await previous()) === trial.near;
  return breaksRun ? undefined : leader;
}

/** The mode's own further match that is far cleaner than its usual ones, if there is one. */
function challenger({ mode, MI, near, far, otherNear, otherFar }: Trial, mics: Mics, chosen: Match): Match | undefined {
  const other = mics[otherFar] < mics[otherNear] ? otherFar : otherNear;
  const challengers = [[], [far], [otherNear], [far, other], [], [other], [otherNear, far, otherFar]][mode];
  let bar = Math.min(mics.c, mics[near], mode === 5 ? mics[far] : Infinity);
  let winner: Match | undefined;
  challengers.forEach((match, turn) => {
    const held = winner ?? chosen;
    const safe = challengers.slice(turn + 1).includes(held) || ((mode === 3 || mode === 5) && 'bu'.includes(held));
    if (!safe && 3 * mics[match] < bar && bar - mics[match] >= CLEAR_MIC_LEAD && mics[match] < MI) winner = match;
    if ((winner ?? chosen) === match) bar = Math.min(bar, mics[match]);
  });
  return winner;
}

/** `previous` gives the match of the frame before. */
export async function reconsider(
  trial: Trial,
  chosen: Match,
  { micmatching, mmsco }: { micmatching: number; mmsco: boolean },
  previous: () => Promise<Match | undefined>,
): Promise<Finding> {
  if (micmatching === 0 || micmatching === 4 || (await trial.mic(chosen)) <= NEGLIGIBLE_MIC) return { match: chosen };
  if (mmsco && !(await trial.atSceneChange())) return { match: chosen };
  const entries = await Promise.all(MATCHES.map(async (match) => [match, await trial.mic(match)]));
  const mics = Object.fromEntries(entries) as Mics;
  const match =
    (micmatching === 2 ? undefined : await standout(trial, mics, previous)) ??
    (micmatching === 1 ? undefined : challenger(trial, mics, chosen));
  return match ? { match, combed: false } : { match: chosen };
}
