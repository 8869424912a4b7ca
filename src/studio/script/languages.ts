// The two languages of scripts, as the editor knows them.
import type { CompletionContext } from '@codemirror/autocomplete';
import { javascript, javascriptLanguage } from '@codemirror/lang-javascript';
import { python, pythonLanguage } from '@codemirror/lang-python';
import { indentUnit } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { SOUND_GROUP, type FilterDescription } from '../../engine/define-filter.ts';
import { type Described, PER_FRAME_FILTERS, SOURCE_FILTERS } from '../../script/reference.ts';
import { complete } from './completion.ts';
import { completePython } from './python-completion.ts';

export const filtersIn = (isPython: boolean, catalogue: readonly FilterDescription[]): Described[] => [
  ...(isPython ? [...catalogue.filter(({ group }) => group !== SOUND_GROUP), ...SOURCE_FILTERS] : catalogue),
  ...PER_FRAME_FILTERS,
];

export function languageOf(isPython: boolean, filters: () => readonly Described[]): Extension {
  const autocomplete = (context: CompletionContext) => (isPython ? completePython : complete)(context, filters());
  return isPython
    ? [python(), pythonLanguage.data.of({ autocomplete }), indentUnit.of('    ')]
    : [javascript(), javascriptLanguage.data.of({ autocomplete })];
}
