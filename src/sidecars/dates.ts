// The date on which something was shot, as text.

export interface ShotDate {
  /** In milliseconds since 1970. */
  readonly time: number;
  /**
   * The zone that the clock showed, in minutes east of Greenwich, if that is known. A clock that names no zone counts
   * as Greenwich's, so that it reads the same everywhere.
   */
  readonly zone?: number;
}

/** Reads ISO 8601. */
export function parseDate(text = ''): ShotDate | undefined {
  const [, day, clock = '00:00', sign, hours = '0', minutes = '0'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:([+-])(\d\d):?(\d\d))?)?/.exec(text) ?? [];
  const zone = (sign === '-' ? -1 : 1) * (60 * Number(hours) + Number(minutes)) || 0;
  const time = Date.parse(`${day}T${clock}Z`) - zone * 60_000;
  return Number.isNaN(time) ? undefined : { time, zone };
}

/** A tag's value, if it is a day and a time. Clocks that were never set start in 1904 or 1970. */
export const taggedDate = (value: unknown): ShotDate | undefined =>
  typeof value === 'string' && /^(?!0000|1904|1970-01-01)\S{10}[T ]\d\d:\d\d:\d\d/.test(value)
    ? parseDate(value)
    : undefined;

/** The time as the camera showed it, with its zone: `2019-04-24T22:24:00+02:00`. */
export function formatShotTime(time: number, zone = 0): string {
  const offset = new Date(Math.abs(zone) * 60_000).toISOString().slice(11, 16);
  return `${new Date(time + zone * 60_000).toISOString().slice(0, 19)}${zone < 0 ? '-' : '+'}${offset}`;
}

/** As the clock showed it, in ISO 8601: with its zone, or with `Z` if only the instant is known. */
export function formatDate({ time, zone }: ShotDate): string {
  const text = formatShotTime(time, zone);
  return zone ? text : `${text.slice(0, 19)}${zone === undefined ? 'Z' : ''}`;
}

/** As in `1998-07-04 14:30`. */
export const briefDate = (date: ShotDate): string => formatDate(date).slice(0, 16).replace('T', ' ');
