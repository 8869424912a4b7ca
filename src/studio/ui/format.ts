const pad = (value: number, digits = 2): string => String(value).padStart(digits, '0');

/** As in 00:01:40.173. */
export function formatTime(seconds: number): string {
  const total = Math.round(seconds * 1000);
  const clock = [total / 3_600_000, (total / 60_000) % 60, (total / 1000) % 60].map((part) => pad(Math.floor(part)));
  return `${clock.join(':')}.${pad(total % 1000, 3)}`;
}

/** A rough length of time, as in "40 s" or "1 h 5 min". */
export function formatDuration(seconds: number): string {
  if (seconds < 59.5) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export const formatRate = (perSecond: number): string => String(Number(perSecond.toFixed(3)));

/** As in "1 frame" and "1,200 frames". */
export const countOf = (count: number, noun: string): string =>
  `${count.toLocaleString('en-GB')} ${noun}${count === 1 ? '' : 's'}`;

const LAYOUTS: Record<number, string | undefined> = { 1: 'mono', 2: 'stereo', 6: '5.1', 8: '7.1' };

export const formatChannels = (channels: number): string => LAYOUTS[channels] ?? countOf(channels, 'channel');

const EPISODE = /\bS\d+ ?E\d+|\b\d{1,2}x\d\d\b|\bEp?(isode)?[ .]?\d+|(?<= - )\d+\b/i;
const SHORTEST_START = 8;
const USUAL_END = 14;

/** Where the part of a file's name starts that best tells it from its like: its episode's number, or its last letters. */
export function endOfName(name: string): number {
  const start = EPISODE.exec(name.replaceAll('_', ' '))?.index ?? [...name].slice(0, -USUAL_END).join('').length;
  return start < SHORTEST_START ? 0 : start;
}
