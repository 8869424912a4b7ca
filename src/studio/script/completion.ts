import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  snippetCompletion,
} from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import { FORMATS } from '../../engine/format.ts';
import { type Described, typeOf } from '../../script/reference.ts';
import { type Call, callAt, paramsOf } from './call-at.ts';
import { CLIP_MEMBERS, GLOBALS, MEMBERS } from './vocabulary.ts';

export const CONSTANTS: Completion[] = [
  ...FORMATS.map(({ name }) => name),
  'GRAY',
  'YUV',
  'RGB',
  'INTEGER',
  'FLOAT',
].map((label) => ({ label, type: 'constant', boost: -10 }));

/** Objects whose members are the language's, or depend on the video. */
const UNLISTED = /^(Math|JSON|Object|Array|Number|String|clips|props)$/;

export function fromWords(words: Readonly<Record<string, string>> = {}): Completion[] {
  return Object.entries(words).map(([written, info]) => {
    const [label, detail] = written.split(/(?=\()/);
    if (!detail) return { label, info, type: 'property' };
    return snippetCompletion(detail === '()' ? written : `${label}(\${})`, { label, detail, info, type: 'method' });
  });
}

export const idsOf = ({ id, aliases = [] }: Described): string[][] => [id, ...aliases].map((each) => each.split('.'));

function afterDot(before: string, filters: readonly Described[]): Completion[] {
  const [, dot, word] = /(\.?)\s*([\w$]*)\s*$/.exec(before) ?? [];
  const own = filters.flatMap((filter) =>
    idsOf(filter).flatMap(([namespace, label]) => {
      // `sound` is a value as well as a namespace, so it needs no dot before it.
      if ((!dot && word !== 'sound') || namespace !== word) return [];
      const about = { label, detail: filter.title, info: filter.summary, type: 'function' };
      return snippetCompletion(`${label}(${filter.params.length > 1 ? '{ ${} }' : ''})`, about);
    }),
  );
  if (own.length > 0 || UNLISTED.test(word)) return own;
  const names = new Set(filters.flatMap(idsOf).map(([namespace]) => namespace));
  const namespaces = [...names].map((label) => ({ label, type: 'namespace', detail: 'filters' }));
  if (!Object.hasOwn(MEMBERS, word)) return [...namespaces, ...fromWords(CLIP_MEMBERS)];
  return [...fromWords(MEMBERS[word]), ...(word === 'core' ? namespaces : word === 'vs' ? CONSTANTS : [])];
}

export function argumentNames(call: Call, after = ': '): Completion[] {
  return paramsOf(call)
    .filter(({ name }) => !call.given?.includes(name))
    .map((param, index) => ({
      label: param.name,
      apply: param.name + after,
      detail: param.label ?? (param.choices ? undefined : typeOf(param)),
      info: param.doc,
      type: 'property',
      boost: 99 - Math.min(index, 99),
    }));
}

function argumentValues({ filter, param }: Call): Completion[] {
  const { kind, choices, labels } = filter.params.find(({ name }) => name === param) ?? {};
  return (choices ?? (kind === 'bool' ? [true, false] : [])).map((value, index) => ({
    label: typeof value === 'string' ? `'${value}'` : String(value),
    detail: labels?.[index],
    type: 'enum',
    boost: 99 - Math.min(index, 99),
  }));
}

export function complete(context: CompletionContext, filters: readonly Described[]): CompletionResult | null {
  const { state, pos, explicit } = context;
  if (/Comment|String/.test(syntaxTree(state).resolveInner(pos, -1).name)) return null;
  const from = context.matchBefore(/[\w$]*/)?.from ?? pos;
  const before = state.sliceDoc(Math.max(0, from - 200), from);
  const offer = (options: Completion[]) => ({ from, options, validFor: /^[\w$]*$/ });
  if (/(?<!\.|\b\d+)\.$/.test(before)) return offer(afterDot(before.slice(0, -1), filters));
  const call = callAt(state, pos, filters);
  if (call?.given && /[{,]\s*$/.test(before)) return explicit || from < pos ? offer(argumentNames(call)) : null;
  const values =
    call?.given && /\w:\s*$/.test(before) ? argumentValues({ ...call, param: /(\w+):\s*$/.exec(before)?.[1] }) : [];
  if (values.length > 0 && from === pos) return { from, options: values };
  const isName = from < pos && !/^\d/.test(state.sliceDoc(from, pos));
  return explicit || isName ? offer([...fromWords(GLOBALS), ...CONSTANTS]) : null;
}
