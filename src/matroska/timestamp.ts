export const padded = (value: number, digits = 2): string => String(value).padStart(digits, '0');

/** Writes `01:02:03.500`, rounded to `digits` decimals. Times before zero are written as zero. */
export function formatClock(time: number, digits = 3, separator = '.'): string {
  const units = Math.round(Math.max(time, 0) / 10 ** (9 - digits));
  const seconds = Math.floor(units / 10 ** digits);
  const clock = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60].map((part) => padded(part));
  return clock.join(':') + separator + padded(units % 10 ** digits, digits);
}

/** With every digit, as Matroska's tags and mkvmerge write it. */
export const formatTimestamp = (time: number): string => formatClock(time, 9);
