// The file that TFM writes as `output` and reads back as `input`.
import { UserError } from '../../platform/errors.ts';
import { quoted } from '../lines.ts';
import { activeLines, type LineContext, lineError, parseRangeLine } from './lines.ts';
import {
  fieldLine,
  fieldLineValue,
  forceFlag,
  forceLetter,
  type Letter,
  type Match,
  noOverrides,
  renameMatch,
  type TfmOverrides,
} from './tfm-overrides.ts';

/** What TFM did with a frame. */
export interface MatchChoice {
  readonly match: Match;
  /** The field that `match` is named from, and that deinterlacing keeps: 1 for the top. */
  readonly field: number;
  /** Undefined if nothing asked. */
  readonly combed?: boolean;
  /** The most combed pixels in any block. Undefined if overrides left nothing to measure. */
  readonly mic?: number;
  /** The same for the first three matches or all five, on request. */
  readonly mics?: readonly number[];
}

const UNMEASURED = -20;
const TITLE = '#TFM by Reweave';

/** A choice as a letter of an overrides file that matches from `field`. */
function letterOf(choice: MatchChoice, field: number): Letter {
  if (choice.match === 'c' && choice.combed) return choice.field === 1 ? 'h' : 'l';
  return renameMatch(choice.match, choice.field, field);
}

export function formatTfmLog(field: number, checksum: number, choices: readonly MatchChoice[]): string {
  const frames = choices.map((choice, n) => {
    const sign = choice.combed === undefined ? '' : choice.combed ? ' +' : ' -';
    const mics = choice.mics ? ` (${choice.mics.join(' ')})` : '';
    return `${n} ${letterOf(choice, field)}${sign} [${choice.mic ?? UNMEASURED}]${mics}`;
  });
  const combed = choices.flatMap((choice, n) => (choice.combed ? [`#   ${n} (${choice.mic ?? UNMEASURED})`] : []));
  const header = [TITLE, fieldLine(field), `crc32 = ${checksum.toString(16)}`];
  return `${[...header, ...frames, '#', `# Combed frames, with their MIC: ${combed.length}`, ...combed].join('\n')}\n`;
}

/** TFM's `outputC`: the first and last frame of each run of more than `longest` c matches. */
export function formatOwnMatches(choices: readonly MatchChoice[], longest: number): string {
  const runs = [
    ...choices
      .map(({ match }) => match)
      .join('')
      .matchAll(/c+/g),
  ].filter(([run]) => run.length > longest);
  return `${[TITLE, ...runs.map(({ index, 0: run }) => `${index},${index + run.length - 1}`)].join('\n')}\n`;
}

/** The letters and signs of a log, and the checksum of the clip that it was made from. */
export function parseTfmLog(text: string, context: LineContext): TfmOverrides & { checksum?: number } {
  const log: ReturnType<typeof parseTfmLog> = noOverrides();
  for (const { number, content } of activeLines(text)) {
    const checksum = /^crc32\s*=\s*([\da-f]{1,8})$/i.exec(content)?.[1];
    const field = fieldLineValue(content);
    if (checksum !== undefined) log.checksum = parseInt(checksum, 16);
    else if (field !== undefined) log.field = field;
    else {
      const { first, last, words } = parseRangeLine(context, number, content);
      if (first !== last || !/^[pcnbulh]$/.test(words[0])) {
        throw lineError(context.name, number, `must be one frame and its match, as TFM writes, got ${quoted(content)}`);
      }
      forceLetter(log, first, words[0] as Letter);
      if (words[1] === '+' || words[1] === '-') forceFlag(log, first, words[1]);
    }
  }
  if (log.letters.length === 0)
    throw new UserError(`${context.name} holds no matches, so it is not an output file of TFM.`);
  return log;
}
