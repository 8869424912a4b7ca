import { UserError } from '../../platform/errors.ts';
import type { TrimChoice } from '../../sidecars/avisynth.ts';
import type { ChapterFormat } from '../../sidecars/chapters.ts';
import type { TimecodeFormat } from '../../sidecars/timecodes.ts';

export interface TrimsOptions extends TrimChoice {
  joinedScript?: string;
  fps?: string;
  ofps?: string;
  timecodes?: string;
  joinedTimecodes?: string;
  timecodesFormat: TimecodeFormat;
  chapters?: string;
  chnames?: string;
  template?: string;
  frameExact?: boolean;
  uid?: string;
  qpfile?: string;
  idr?: boolean;
  input?: string;
  output?: string;
  delay?: string;
  sbr?: boolean;
  charset?: string;
  verbose?: boolean;
  test?: boolean;
  force?: boolean;
}

export function chapterFormatOf(path: string): ChapterFormat {
  if (/\.xml$/i.test(path)) return 'xml';
  return /x264\.txt$/i.test(path) ? 'x264' : 'ogm';
}

/** Each option, and the one without which it would do nothing. */
const NEEDS: [keyof TrimsOptions, keyof TrimsOptions][] = [
  ['output', 'input'],
  ['delay', 'input'],
  ['sbr', 'input'],
  ['chnames', 'chapters'],
  ['uid', 'chapters'],
  ['frameExact', 'template'],
];

export function checkOptions(options: TrimsOptions): void {
  const flag = (key: string) => `--${key.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}`;
  const idle = NEEDS.find(([option, needed]) => options[option] !== undefined && options[needed] === undefined);
  if (idle) throw new UserError(`${flag(idle[0])} needs ${flag(idle[1])}.`);
  if (options.template && chapterFormatOf(options.chapters ?? '') !== 'xml') {
    throw new UserError('--template needs --chapters with a name that ends in .xml.');
  }
}
