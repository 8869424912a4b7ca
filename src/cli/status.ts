import type { Progress } from '../output/progress.ts';
import type { LogEntry } from '../script/protocol.ts';
import { briefClock, SECOND } from '../sidecars/clock.ts';

const TERMINAL_MS = 200;
const LOG_MS = 5000;
const CLEAR_LINE = '\r\x1b[K';

/** Progress on standard error: one line that changes on a terminal, and a line now and then in a log. */
export class StatusLine implements Disposable {
  private shownAt = performance.now();

  show(text: string): void {
    const { isTTY } = process.stderr;
    if (performance.now() - this.shownAt < (isTTY ? TERMINAL_MS : LOG_MS)) return;
    this.shownAt = performance.now();
    process.stderr.write(isTTY ? CLEAR_LINE + text : `${text}\n`);
  }

  percentage(label: string): (fraction: number) => void {
    return (fraction) => this.show(`${label}: ${Math.floor(100 * fraction)}%`);
  }

  print(text: string): void {
    this.clear();
    console.error(text);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  }

  [Symbol.dispose](): void {
    this.clear();
  }
}

export function describeProgress({
  frames,
  totalFrames,
  speed,
  secondsLeft = 0,
  checked,
  measured,
  subtitlesRead,
  isRefitting,
}: Progress): string {
  if (measured !== undefined) return `Measuring the sound: ${Math.floor(100 * measured)}%`;
  if (subtitlesRead !== undefined) return `Reading the subtitles: ${Math.floor(100 * subtitlesRead)}%`;
  if (checked !== undefined) return `Checking the file: ${Math.floor(100 * checked)}%`;
  const left = briefClock(secondsLeft * SECOND);
  return `${isRefitting ? 'Fitting the size: frame' : 'Frame'} ${frames} of ${totalFrames}${speed ? `, ${speed.toFixed(1)} a second, ${left} left` : ''}`;
}

export const describeModelTime = (seconds: number): string =>
  `Expected time for the model: about ${briefClock(seconds * SECOND)}.`;

const LEVELS = { info: '', warning: 'Warning: ', error: 'Error: ' };

export const describeLog = ({ level, text }: LogEntry): string => LEVELS[level] + text;

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`Warning: ${warning}`);
}
