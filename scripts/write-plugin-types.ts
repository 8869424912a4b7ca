// The types of `reweave/plugin`: its module's own, and every filter as a method of `core` and of a clip.
import { writeFileSync } from 'node:fs';
import { FILTERS, SOUND_FILTERS } from '../src/filters/registry.ts';
import { type Described, PER_FRAME_FILTERS } from '../src/script/reference.ts';

type Param = Described['params'][number];

const TYPES: Record<Param['kind'], string> = {
  clip: 'Clip',
  sound: 'Sound',
  int: 'number',
  float: 'number',
  bool: 'boolean | 0 | 1',
  choice: 'never',
  text: 'string',
  planes: 'number | readonly number[]',
  format: 'Format | string',
  file: 'string',
  function: '{ run(n: number, f: Frame | Frame[]): Clip | Frame }["run"]',
};

const comment = (text: string) => `/** ${text.replaceAll('*/', '* /')} */`;

function member({ name, kind, choices, list, required, doc }: Param, isChained: boolean): string {
  const one = choices?.map((choice) => JSON.stringify(choice)).join(' | ') ?? TYPES[kind];
  return `${comment(doc)} ${name}${required && !isChained ? '' : '?'}: ${list ? `${one} | readonly (${one})[]` : one};`;
}

function method(name: string, { summary, params }: Described, chained: boolean): string {
  const main = chained ? params.find(({ kind }) => kind === 'clip' || kind === 'sound') : undefined;
  const members = params.filter((param) => param !== main || param.list).map((param) => member(param, param === main));
  const optional = params.every((param) => param === main || !param.required);
  return `${comment(summary)}\n${name}(args${optional ? '?' : ''}: {\n${members.join('\n')}\n}): ${params[0]?.kind === 'sound' ? 'Sound' : 'Clip'};`;
}

function namespaces(chained: boolean): string {
  const methods = new Map<string, string[]>();
  for (const filter of [...FILTERS.map(({ description }) => description), ...PER_FRAME_FILTERS]) {
    for (const [namespace, name] of [filter.id, ...(filter.aliases ?? [])].map((id) => id.split('.'))) {
      methods.set(namespace, [...(methods.get(namespace) ?? []), method(name, filter, chained)]);
    }
  }
  return [...methods].map(([namespace, own]) => `readonly ${namespace}: {\n${own.join('\n')}\n};`).join('\n');
}

const soundMethods = (chained: boolean): string =>
  SOUND_FILTERS.map(({ description }) => method(description.id.split('.')[1], description, chained)).join('\n');

const GUEST = './src/script/guest';

writeFileSync(
  'dist/types/plugin.d.ts',
  `import type { Clip, Format, Frame, Sound } from '${GUEST}/plugin.js';
export * from '${GUEST}/plugin.js';
declare module '${GUEST}/clip.js' { interface Clip {\n${namespaces(true)}\n} }
declare module '${GUEST}/core.js' { interface Core {\n${namespaces(false)}\nreadonly sound: {\n${soundMethods(false)}\n};\n} }
declare module '${GUEST}/sound.js' { interface Sound {\n${soundMethods(true)}\n} }
`,
);
