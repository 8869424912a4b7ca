const pad = (value: number, digits: number): string => String(Math.floor(value)).padStart(digits, '0');

/** Nanoseconds as HH:MM:SS.nnnnnnnnn. */
export function formatTimestamp(time: number): string {
  const seconds = Math.floor(time / 1e9);
  return `${pad(seconds / 3600, 2)}:${pad((seconds / 60) % 60, 2)}:${pad(seconds % 60, 2)}.${pad(time % 1e9, 9)}`;
}
