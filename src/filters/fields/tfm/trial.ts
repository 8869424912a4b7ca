import type { Job } from '../../../engine/clip.ts';
import type { Match, Settings } from '../../../sidecars/ivtc/tfm-overrides.ts';
import { weaveOf } from '../hints.ts';
import type { Meter } from './meter.ts';

/**
 * The matches by their place in time. `near` pairs the anchor with the field next to it in the neighbouring frame, and
 * `far` with the one three fields away. The last two do the same for the frame's other field.
 */
interface Roles {
  readonly near: Match;
  readonly far: Match;
  readonly otherNear: Match;
  readonly otherFar: Match;
}

const FROM_FIRST_FIELD: Roles = { near: 'p', far: 'n', otherNear: 'u', otherFar: 'b' };
const FROM_SECOND_FIELD: Roles = { near: 'n', far: 'p', otherNear: 'b', otherFar: 'u' };

/** A lead in combed pixels that is too large for chance. */
export const CLEAR_MIC_LEAD = 30;

/** Whether a match with this MIC is clean, and so much cleaner than the one that is `held` that it should win. */
export const isFarCleaner = (mic: number, held: number, MI: number): boolean =>
  held - mic >= CLEAR_MIC_LEAD && mic < MI && (held > 3 * mic || (held > 2 * mic && held > MI));

/** The settings in force for one frame, and the questions that can be asked of its matches. */
export interface Trial extends Settings, Roles {
  mic(match: Match): Promise<number>;
  isClean(match: Match): Promise<boolean>;
  best(first: Match, second: Match): Promise<Match>;
  atSceneChange(): Promise<boolean>;
  flaggedMatch(): Promise<Match | undefined>;
}

/** With `veto`, the loser of a comparison wins after all if it is far less combed. */
export function createTrial(meter: Meter, job: Job, n: number, settings: Settings, veto: boolean): Trial {
  const { field, order, MI } = settings;
  const mic = (match: Match) => meter.mic(job, n, weaveOf(match, field));
  return {
    ...settings,
    ...(field === order ? FROM_FIRST_FIELD : FROM_SECOND_FIELD),
    mic,
    isClean: async (match) => (await mic(match)) <= MI,
    async best(first, second) {
      const swap = await meter.prefersSecond(job, n, weaveOf(first, field), weaveOf(second, field));
      const [winner, loser] = swap ? [second, first] : [first, second];
      const won = veto ? await mic(winner) : 0;
      if (won < CLEAR_MIC_LEAD) return winner;
      return isFarCleaner(await mic(loser), won, MI) ? loser : winner;
    },
    atSceneChange: () => meter.atSceneChange(job, n, field),
    flaggedMatch: () => meter.flaggedMatch(job, n, field),
  };
}
