// Times as text formats spell them. Values are nanoseconds, as in the Matroska model.
import { formatClock, padded } from '../matroska/timestamp.ts';

export { formatClock, padded };

export const MILLISECOND = 1_000_000;
export const SECOND = 1_000_000_000;

const CLOCK = /^(?:(\d{1,4}):)?(\d{1,4}):(\d{1,2})(?:[.,:](\d{1,18}))?$/;

/** Reads `1:02:03.5`, `02:03,500` or `01:02:03:500`, whatever blanks stray into it. */
export function parseClock(text: string): number | undefined {
  const match = CLOCK.exec(text.replace(/\s/g, ''));
  if (!match) return undefined;
  const [, hours = '0', minutes, seconds, fraction = ''] = match;
  const whole = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds);
  const time = whole * SECOND + Number(fraction.padEnd(9, '0').slice(0, 9));
  return Number.isSafeInteger(time) ? time : undefined;
}

/** The same, with an optional sign in front. */
export function parseSignedClock(text: string): number | undefined {
  const time = parseClock(text.trim().replace(/^[+-]/, ''));
  return time && text.trim().startsWith('-') ? -time : time;
}

/** As in `1:02:03`, to the second below. */
export const briefClock = (time: number): string => formatClock(time).replace(/^0|\.\d+$/g, '');
