import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  snippetCompletion,
} from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import type { Described } from '../../script/reference.ts';
import { callAt } from './call-at.ts';
import { argumentNames, CONSTANTS, fromWords, idsOf } from './completion.ts';
import { PYTHON_CLIP_MEMBERS, PYTHON_MEMBERS } from './vocabulary.ts';

function afterDot(before: string, filters: readonly Described[]): Completion[] {
  const [, dot, word] = /(\.?)\s*(\w*)\s*$/.exec(before) ?? [];
  const own = filters.flatMap((filter) =>
    idsOf(filter)
      .filter(([namespace]) => dot && namespace === word)
      .map(([, label]) =>
        snippetCompletion(`${label}(\${})`, { label, detail: filter.title, info: filter.summary, type: 'function' }),
      ),
  );
  if (own.length > 0) return own;
  const names = new Set(filters.flatMap(idsOf).map(([namespace]) => namespace));
  const namespaces = [...names].map((label) => ({ label, type: 'namespace', detail: 'filters' }));
  if (!Object.hasOwn(PYTHON_MEMBERS, word)) return [...namespaces, ...fromWords(PYTHON_CLIP_MEMBERS)];
  return [...fromWords(PYTHON_MEMBERS[word]), ...(word === 'core' ? namespaces : word === 'vs' ? CONSTANTS : [])];
}

/** VapourSynth's API. Python's own names, and those that the script has made, come from the language's package. */
export function completePython(context: CompletionContext, filters: readonly Described[]): CompletionResult | null {
  const { state, pos, explicit } = context;
  if (/Comment|String/.test(syntaxTree(state).resolveInner(pos, -1).name)) return null;
  const from = context.matchBefore(/\w*/)?.from ?? pos;
  const before = state.sliceDoc(Math.max(0, from - 200), from);
  const offer = (options: Completion[]) => ({ from, options, validFor: /^\w*$/ });
  if (/(?<!\.|\b\d+)\.$/.test(before)) {
    const isOfModule = new RegExp(`^import +${/(\w*)\.$/.exec(before)?.[1]}\\s*$`, 'm').test(state.doc.toString());
    return isOfModule && !/\b(vsutil|vapoursynth)\.$/.test(before)
      ? null
      : offer(afterDot(before.slice(0, -1), filters));
  }
  const call = callAt(state, pos, filters);
  const isName = explicit || (from < pos && !/^\d/.test(state.sliceDoc(from, pos)));
  return call?.given && isName && /[(,]\s*$/.test(before) ? offer(argumentNames(call, '=')) : null;
}
