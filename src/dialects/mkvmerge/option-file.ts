import { UserError } from '../../platform/errors.ts';
import { option, toggle } from './options/option.ts';
import { anyText } from './options/syntax.ts';

/** MKVToolNix's own interface puts these in every command. They have no bearing on the output. */
export const IDLE_OPTIONS = {
  verbose: toggle('--verbose -v'),
  noEffect: option('--ui-language --priority --output-charset', anyText),
};

/** The arguments in one of mkvmerge's JSON option files. */
export function parseOptionFile(name: string, text: string): string[] {
  let words: unknown;
  try {
    // mkvmerge allows comments to the end of a line.
    words = JSON.parse(text.replace(/("(?:[^"\\]|\\.)*")|\/\/.*/g, '$1'));
  } catch {
    throw new UserError(`${name} is not valid JSON.`);
  }
  if (Array.isArray(words) && words.every((word) => typeof word === 'string')) return words;
  throw new UserError(`${name} must hold a JSON array of strings.`);
}
