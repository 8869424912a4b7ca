// How a filter's declaration becomes an entry in the picker, and its parameters form fields.
import type { FilterDescription } from '../../engine/define-filter.ts';
import { anyOf } from '../../engine/params.ts';
import type { Gesture } from '../state/project.svelte.ts';
import type { Searchable } from '../ui/search.ts';
import { number, type Syntax } from '../ui/syntaxes.ts';

export type Parameter = FilterDescription['params'][number];

export interface FieldProps {
  /** For the control that the label names. */
  readonly id: string;
  readonly param: Parameter;
  /** Undefined if the step leaves it out. */
  readonly value: unknown;
  readonly invalid: boolean;
  onchange(value: unknown, gesture?: Gesture): void;
}

export function searchableStep(filter: FilterDescription): Searchable & { group: string } {
  const { id, aliases = [], keywords = [], title, summary, group } = filter;
  return {
    names: [title, id, ...id.split('.').slice(1), ...aliases, ...keywords],
    about: `${summary} ${group}`,
    group,
  };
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

/** A repair's one control. The words at the ends of its slider stand for its label. */
export const isAmount = ({ label }: Parameter): boolean => label === 'Less or more';

/** The step of a parameter's slider, or undefined if it should have none. */
export function sliderStep({ kind, min, max }: Parameter): number | undefined {
  if (min === undefined || max === undefined || max <= min || max - min > WIDEST_SLIDER) return undefined;
  return kind === 'int' ? 1 : 10 ** Math.floor(Math.log10((max - min) / SLIDER_STOPS));
}

function itemSyntax({ kind, min, max, unit, choices }: Parameter): Syntax<unknown> {
  if (kind === 'int' || kind === 'float') return number({ min, max, unit, whole: kind === 'int' });
  const words = kind === 'bool' ? [true, false] : choices;
  return {
    expected: words ? anyOf(words) : 'a word',
    parse: (text) => (words ? words.find((word) => String(word) === text) : text),
    format: String,
  };
}

/** What a parameter's box takes. The items of a list are parted by commas or spaces. */
export function syntaxOf(param: Parameter): Syntax<unknown> {
  const item = itemSyntax(param);
  const { list, kind, maxLength = Infinity } = param;
  if (!list) return item;
  return {
    expected: `${item.expected}, or ${maxLength < Infinity ? `up to ${maxLength}` : 'several'} of them`,
    parse(text) {
      // A lone "1,5" has a decimal comma. It is shown as 1.5 afterwards, and a list as "1, 5".
      const words = kind === 'float' && /^-?\d+,\d+$/.test(text) ? [text] : text.split(/[\s,;[\]]+/).filter(Boolean);
      const items = words.map((word) => item.parse(word));
      return items.length > 0 && items.length <= maxLength && !items.includes(undefined) ? items : undefined;
    },
    format: (value) => showList(param, value),
  };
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
