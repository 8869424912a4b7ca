import type { Excerpt } from '../services/findings.ts';

/** Gives each the loudness of the first, since the louder of two always seems better. None clips. */
export function equalGains(all: readonly Pick<Excerpt, 'loudness' | 'peak'>[]): number[] {
  const changes = all
    .map(({ loudness }) => all[0].loudness - loudness)
    .map((each) => (Number.isFinite(each) ? each : 0));
  const over = Math.max(0, ...all.map(({ peak }, side) => peak + changes[side]));
  return changes.map((change) => 10 ** ((change - over) / 20));
}
