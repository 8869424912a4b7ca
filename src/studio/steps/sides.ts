// Filters name the sides of a picture as it is stored. Forms name them as it is shown, which differs for a phone's clip.
import { labelOf, type Parameter } from './fields.ts';

/** A quarter turn counter-clockwise takes each to the next. */
const ROUND = ['top', 'left', 'bottom', 'right'];
const PAIRS = [
  ['width', 'height'],
  ['rows', 'columns'],
];
const WORDS = new RegExp(`\\b(${[ROUND, ...PAIRS].flat().join('|')})\\b`, 'gi');

function turnWord(word: string, turns: number): string {
  const cycle = [ROUND, ...PAIRS].find((each) => each.includes(word)) as string[];
  return cycle[(cycle.indexOf(word) + turns) % cycle.length];
}

/** A text about the stored picture, in the words of the one on the screen. */
export const asShown = (text: string, turns: number): string =>
  text.replace(WORDS, (word) => {
    const turned = turnWord(word.toLowerCase(), turns);
    return word === word.toLowerCase() ? turned : turned[0].toUpperCase() + turned.slice(1);
  });

/** A corner and a size, as CropAbs has, cannot be renamed one by one. */
export function hasSides(params: readonly Parameter[]): boolean {
  const has = (wanted: string) => params.some(({ name }) => name === wanted);
  return ROUND.every(has) || (PAIRS[0].every(has) && !has('left'));
}

/** The same form, in which the field for each side on the screen sets the argument for the side that lies there. */
export function turnParams(params: readonly Parameter[], turns: number): Parameter[] {
  return params.map((shown) => {
    const stored = params.find(({ name }) => name !== shown.name && asShown(name, turns) === shown.name);
    return stored ? { ...shown, name: stored.name, label: labelOf(shown) } : shown;
  });
}
