// What a script gets when it calls a function that we do not have: our own steps for the job, or the nearest one's name.
import type { FilterDescription } from '../../engine/define-filter.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { FILTERS, findFilter } from '../registry.ts';
import { type Entry, Given, type Language, type StandInStep } from './given.ts';
import { ENTRIES, LIKENESSES } from './table.ts';

export interface ForeignCall {
  readonly language: Language;
  /** In VapourSynth with its module or namespace, such as `havsfunc.QTGMC`. Case does not matter. */
  readonly name: string;
  /** The size of the clip, which is not among the arguments. */
  readonly size: { readonly width: number; readonly height: number };
  /** Null and undefined stand for an argument that is left out. */
  readonly positional: readonly unknown[];
  readonly named: Readonly<Record<string, unknown>>;
}

export interface StandIn {
  /** Each works on the result of the one before. */
  readonly steps: readonly StandInStep[];
  /** The arguments that had no effect. */
  readonly unused: readonly string[];
  /** Tells the user all of this. */
  readonly notice: string;
}

const shortName = (name: string) => name.slice(name.lastIndexOf('.') + 1);

/** Every function that has a stand-in. Those with a dot are VapourSynth's, as `module.Function`. */
export const STAND_IN_NAMES: readonly string[] = ENTRIES.flatMap(({ names }) => names);

/** Scripts copy functions from module to module, so the function's own name is enough. */
function entryOf(name: string): Entry | undefined {
  const under = (part: (name: string) => string) =>
    ENTRIES.find(({ names }) => names.some((each) => part(each).toLowerCase() === part(name).toLowerCase()));
  return under((whole) => whole) ?? under(shortName);
}

export const hasStandIn = (name: string): boolean => entryOf(name) !== undefined;

const titleOf = ({ id, title }: FilterDescription) => `"${title}" (${id})`;

export function standInFor({ language, name, size, positional, named }: ForeignCall): StandIn | undefined {
  const entry = entryOf(name);
  if (!entry) return undefined;
  const order = (typeof entry.params === 'object' ? entry.params[language] : entry.params)?.split(' ') ?? [];
  // The clip is argument 1.
  const placed = positional.map((value, index) => [order.at(index) ?? `argument ${index + 2}`, value] as const);
  const values = [...placed, ...Object.entries(named)].filter(([, value]) => value !== undefined && value !== null);
  const given = new Given(new Map(values), language, size);
  try {
    const steps = entry.steps(given);
    const { unused } = given;
    const ours = steps.map(({ filter }) => titleOf(findFilter(filter).description)).join(' and ');
    const idle = unused.length > 0 ? ` These arguments had no effect: ${unused.join(', ')}.` : '';
    return { steps, unused, notice: `${shortName(name)} is replaced by ${ours}, so the pixels differ.${idle}` };
  } catch (error) {
    throw isUserError(error) ? new UserError(`${shortName(name)}: ${error.message}`) : error;
  }
}

const letters = (text: string) => text.toLowerCase().replace(/[^a-z\d]/g, '');

/** Shorter words turn up by chance inside other names. */
const SHORTEST_PART = 5;

/** The step whose job is most like that of a function, going by its name, such as `mv.Degrain2` or `VagueDenoiser`. */
export function nearestStep(name: string): FilterDescription | undefined {
  const words = FILTERS.flatMap(({ description }) =>
    [shortName(description.id), ...(description.keywords ?? [])].map((word) => ({ word: letters(word), description })),
  );
  const ownFirst = words.toSorted(
    (a, b) =>
      b.word.length - a.word.length ||
      Number(b.description.id.startsWith('reweave.')) - Number(a.description.id.startsWith('reweave.')),
  );
  const parts = name.split('.').map(letters);
  const alike = LIKENESSES.find(([pattern]) => pattern.test(name.toLowerCase()));
  return (
    ownFirst.find(({ word }) => parts.includes(word))?.description ??
    (alike && findFilter(alike[1]).description) ??
    ownFirst.find(({ word }) => word.length >= SHORTEST_PART && parts.some((part) => part.includes(word)))?.description
  );
}

/** A sentence to follow an error about a missing function, with its leading space. It is empty if nothing is near. */
export function nearestStepHint(name: string): string {
  const nearest = nearestStep(name);
  return nearest ? ` Our nearest step is ${titleOf(nearest)}.` : '';
}
