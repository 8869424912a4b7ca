import { quoted } from '../lines.ts';
import { activeLines, type LineContext, lineError, parseRangeLine, repeatPattern } from './lines.ts';
import { FLAG_PATTERN } from './tfm-overrides.ts';

/** What a file forces on a clip. The arrays are sparse, and indexed by frame. */
export interface DecimateOverrides {
  /** `-` drops a frame and `+` keeps it. */
  readonly drop: (boolean | undefined)[];
  /** `v` makes a frame video and `f` makes it film. */
  readonly video: (boolean | undefined)[];
}

/** Reads TDecimate's `ovr` file. Where lines overlap, the later one wins. */
export function parseDecimateOverrides(text: string, context: LineContext): DecimateOverrides {
  const overrides: DecimateOverrides = { drop: [], video: [] };
  for (const { number, content } of activeLines(text)) {
    const line = parseRangeLine(context, number, content);
    const code = line.words.join(' ');
    if (FLAG_PATTERN.test(code)) repeatPattern(line, code, (n, sign) => (overrides.drop[n] = sign === '-'));
    else if (/^[fv]$/.test(code)) repeatPattern(line, code, (n, kind) => (overrides.video[n] = kind === 'v'));
    else throw lineError(context.name, number, `has ${quoted(code)}, which is not f, v or a run of + and -`);
  }
  return overrides;
}
