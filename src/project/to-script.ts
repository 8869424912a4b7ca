import type { FilterDescription } from '../engine/define-filter.ts';
import type { Step } from './schema.ts';

const RESERVED = `await break case catch class const continue debugger default delete do else enum eval export extends
  false finally for function if implements import in instanceof interface let new null package private protected public
  return static super switch this throw true try typeof undefined var void while with yield arguments
  core source clips clip vs vsutil console`.split(/\s+/);
const WIDTH = 60;

const isIdentifier = (text: string) => /^[A-Za-z_$][\w$]*$/.test(text);
const member = (name: string) => (isIdentifier(name) ? `.${name}` : `[${JSON.stringify(name)}]`);
const oneLine = (text: string) => text.replace(/[\n\r\u2028\u2029]/g, ' ');

function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  return typeof value === 'string' && /^[ -&(-[\]-~]*$/.test(value) ? `'${value}'` : JSON.stringify(value);
}

function object(entries: readonly [name: string, code: string][]): string {
  const parts = entries.map(([name, code]) => {
    if (name === code) return name;
    return `${isIdentifier(name) && name !== '__proto__' ? name : `[${JSON.stringify(name)}]`}: ${code}`;
  });
  if (parts.length === 0) return '';
  return parts.join(', ').length <= WIDTH
    ? `{ ${parts.join(', ')} }`
    : `{\n${parts.map((part) => `  ${part},\n`).join('')}}`;
}

function inRanges(call: string, ranges: NonNullable<Step['ranges']>): string {
  const ends = ranges.flat().map((frame) => frame ?? -1);
  const entries: [string, string][] = [['changed', call.replaceAll('\n', '\n  ')]];
  return `clip.reweave.InRanges(${object(ends.length > 0 ? [...entries, ['ranges', literal(ends)]] : entries)})`;
}

/** A script that gives the same frames as the steps. `describe` knows the filters. */
export function stepsToScript(steps: readonly Step[], describe: (id: string) => FilterDescription | undefined): string {
  const variables = new Map([['source', 'source']]);
  const clipCode = (name: unknown): string =>
    Array.isArray(name)
      ? `[${name.map(clipCode).join(', ')}]`
      : (variables.get(String(name)) ?? `clips${member(String(name))}`);

  function call({ filter, args = {} }: Step): string {
    const params = describe(filter)?.params ?? [];
    const main = params.find(({ kind }) => kind === 'clip');
    const given = Object.entries(args).filter(([, value]) => value !== null && value !== undefined);
    const [, input = undefined] = given.find(([name]) => name === main?.name) ?? [];
    const chains = (main || params.length === 0) && !Array.isArray(input);
    const entries = given
      .filter(([name]) => !(chains && name === main?.name))
      .map(([name, value]): [string, string] => {
        const isClip = params.some((param) => param.name === name && param.kind === 'clip');
        return [name, isClip ? clipCode(value) : literal(value)];
      });
    const receiver = chains ? (input === undefined ? 'clip' : clipCode(input)) : 'core';
    return `${receiver}${filter.split('.').map(member).join('')}(${object(entries)})`;
  }

  function variableFor(name: string): string {
    const stem = name.replace(/\W+/g, '_').replace(/^(?=\d)/, '_');
    let variable = stem;
    for (let count = 2; RESERVED.includes(variable) || [...variables.values()].includes(variable); count++) {
      variable = `${stem}${count}`;
    }
    variables.set(name, variable);
    return variable;
  }

  const blocks = steps.map((step) => {
    const code = `clip = ${step.ranges ? inRanges(call(step), step.ranges) : call(step)};`;
    const off = step.enabled === false;
    const title = oneLine(describe(step.filter)?.title ?? step.filter);
    const lines = [
      `// ${title}${off ? ' (switched off)' : ''}`,
      ...code.split('\n').map((line) => (off ? `// ${oneLine(line)}` : line)),
    ];
    return [...lines, ...(step.as === undefined ? [] : [`const ${variableFor(step.as)} = clip;`])].join('\n');
  });
  return `${['let clip = source;', ...blocks, 'clip.setOutput();'].join('\n\n')}\n`;
}
