// Puts a stream's pictures in the order in which they are shown. The bitstream decides, as it does in a decoder:
// timestamps may be missing, or belong to the stored order.
import type { Picture } from '../bitstream/parser.ts';
import type { Scanned } from './scan.ts';

/** A packet with a picture. */
export interface Coded {
  readonly packet: number;
  readonly header: Picture;
  readonly key: boolean;
  /** In seconds, with wraps of the clock undone. NaN if unknown. */
  time: number;
  hidden: boolean;
  damaged: boolean;
  readonly part?: Scanned['part'];
}

/** No reordering moves a picture further than this. */
const REORDER_SECONDS = 2;

const isFar = (a: number, b: number) => Math.abs(a - b) > REORDER_SECONDS;
const hasTime = ({ time }: Coded) => !Number.isNaN(time);

/** The pictures from the first one that can be decoded, as stored. */
export function codedPictures(packets: readonly Scanned[], secondsPerTick: number): Coded[] {
  const pictures: Coded[] = [];
  packets.forEach(({ picture, mark, time, damaged = false, part }, packet) => {
    if (!picture || picture.secondField || picture.filler) return;
    const key = picture.key ?? mark.key ?? false;
    const first = pictures.length === 0;
    if (first && !key && !picture.intra) return;
    const hidden = Boolean(picture.hidden || mark.hidden);
    pictures.push({ packet, header: picture, key: key || first, time: time * secondsPerTick, hidden, damaged, part });
  });
  return pictures;
}

/** Forgets single wild timestamps, and lets a clock that starts again after `period` seconds count on. */
export function repairClock(pictures: readonly Coded[], period: number): void {
  const timed = pictures.filter(hasTime);
  let last = timed[0]?.time;
  const near = (time: number) => time + period * Math.round((last - time) / period);
  timed.forEach((picture, i) => {
    const next = timed[i + 1];
    const within = next?.part === picture.part && timed[i - 1]?.part === picture.part;
    const wild = next && within && isFar(near(picture.time), last) && !isFar(near(next.time), last);
    if (wild) picture.time = NaN;
    else last = picture.time = near(picture.time);
  });
}

/** Splits the pictures where nothing later can be shown before anything earlier. */
function splitRuns(pictures: readonly Coded[], clockJumps: boolean): Coded[][] {
  const runs: Coded[][] = [];
  let lastTime = NaN;
  for (const picture of pictures) {
    if (picture.key || picture.header.resetsOrder || (clockJumps && isFar(picture.time, lastTime))) runs.push([]);
    runs[runs.length - 1].push(picture);
    if (hasTime(picture)) lastTime = picture.time;
  }
  return runs;
}

/** Hands out the times again in rising order, within each group of pictures that changed places. */
function sortTimes(stored: readonly Coded[], shown: readonly Coded[]): void {
  for (let start = 0, end = 0, latest = -1; end < shown.length;) {
    latest = Math.max(latest, shown[end].packet);
    if (latest !== stored[end++].packet) continue;
    const group = shown.slice(start, end).filter(({ hidden }) => !hidden);
    const times = group.map(({ time }) => time).sort((a, b) => a - b);
    if (group.every(hasTime)) group.forEach((picture, i) => (picture.time = times[i]));
    start = end;
  }
}

function sortRun(run: readonly Coded[]): Coded[] {
  // Order counts cannot be followed across a hole in the stream. Where times only count the stored pictures, as in
  // AVI, the counts are still the better guide on either side of it.
  const isCounted = run.every(({ header, time }, i) => header.order !== undefined && !(time < run[i - 1]?.time));
  if (isCounted && run.some(({ damaged }) => damaged)) {
    const byOrder = (a: Coded, b: Coded) => (a.header.order ?? 0) - (b.header.order ?? 0);
    const pieces: Coded[][] = [[]];
    for (const picture of run) {
      pieces[pieces.length - 1].push(picture);
      if (picture.damaged) pieces.push([]);
    }
    return pieces.flatMap((piece) => piece.sort(byOrder));
  }
  const byTime = run.every(hasTime) && run.some(({ header, damaged }) => damaged || header.order === undefined);
  const rank = ({ time, header }: Coded) => (byTime ? time : (header.order ?? 0));
  return [...run].sort((a, b) => rank(a) - rank(b));
}

/** Pictures in the order of display, with the one that is stored first. */
export interface Run {
  readonly first: Coded;
  readonly pictures: readonly Coded[];
}

export function displayRuns(pictures: readonly Coded[], clockJumps: boolean): Run[] {
  return splitRuns(pictures, clockJumps).map((stored) => {
    const shown = sortRun(stored);
    sortTimes(stored, shown);
    return { first: stored[0], pictures: shown };
  });
}

/** The most pictures that are stored before some picture, but shown after it. */
export function reorderDepth(runs: readonly Run[]): number {
  const MAX_DEPTH = 16;
  let depth = 0;
  for (const { pictures } of runs) {
    pictures.forEach(({ packet }, i) => {
      let waiting = 0;
      const end = Math.min(pictures.length, i + 4 * MAX_DEPTH);
      for (let later = i + 1; later < end; later++) if (pictures[later].packet < packet) waiting++;
      depth = Math.max(depth, waiting);
    });
  }
  return Math.min(depth, MAX_DEPTH);
}
