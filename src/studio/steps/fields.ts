// How a parameter's declaration becomes a form field.
import type { FilterDescription } from '../../engine/define-filter.ts';

export type Parameter = FilterDescription['params'][number];

export interface FieldProps {
  /** For the control that the label names. */
  readonly id: string;
  readonly param: Parameter;
  /** Undefined if the step leaves it out. */
  readonly value: unknown;
  readonly invalid: boolean;
  onchange(value: unknown): void;
}

export const PLANES = [0, 1, 2];

/** Wider ranges than this are typed, since a slider could not reach their useful values. */
const WIDEST_SLIDER = 1024;
const SLIDER_STOPS = 100;

export function labelOf({ label, name }: Parameter): string {
  return label ?? name[0].toUpperCase() + name.slice(1).replaceAll('_', ' ');
}

/** One number, or a list that is mostly given as one number for all planes. */
export const isNumeric = ({ kind, list, maxLength = Infinity }: Parameter): boolean =>
  (kind === 'int' || kind === 'float') && (!list || maxLength <= PLANES.length);

/** The step of a parameter's slider, or undefined if it should have none. */
export function sliderStep({ kind, min, max }: Parameter): number | undefined {
  if (min === undefined || max === undefined || max <= min || max - min > WIDEST_SLIDER) return undefined;
  return kind === 'int' ? 1 : 10 ** Math.floor(Math.log10((max - min) / SLIDER_STOPS));
}

/** What was typed, as a number if it is one. Anything else is passed on, for the filter to explain. */
export function parseNumber(text: string): number | string | undefined {
  const trimmed = text.trim();
  if (trimmed === '') return undefined;
  const number = Number(trimmed.replace(',', '.').replace('−', '-'));
  return Number.isFinite(number) ? number : trimmed;
}

const WORDS: Record<string, boolean> = { true: true, false: false };

/** Text has one item a line, as it may hold commas. Other items are parted by commas or spaces. */
export function parseList({ kind }: Parameter, text: string): unknown[] | undefined {
  if (text.trim() === '') return undefined;
  if (kind === 'text') return text.split('\n');
  const words = text.split(/[\s,;[\]]+/).filter(Boolean);
  return words.map((word) => (Object.hasOwn(WORDS, word) ? WORDS[word] : parseNumber(word)));
}

export const showList = ({ kind }: Parameter, value: unknown): string =>
  value === undefined ? '' : [value].flat().join(kind === 'text' ? '\n' : ', ');

/** Whether an error is about a parameter. Errors name it first, after the filter. */
export const blames = (error: string | undefined, { name }: Pick<Parameter, 'name'>): boolean =>
  error?.replace(/^[\w.]+: /, '').split(/[ ,]/)[0] === name;

/** A new step that still lacks an input has no fault: it asks for that by the field's label. */
export function requestFor(error: string, params: readonly Parameter[]): string | undefined {
  const lacking = error.endsWith(' is required.') ? params.find((param) => blames(error, param)) : undefined;
  return lacking && `Set “${labelOf(lacking)}” to finish this step.`;
}
