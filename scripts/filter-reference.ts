// The pages of the filter reference, made from the filters' declarations.
import { type FilterDescription, GROUPS, SOUND_GROUP } from '../src/engine/define-filter.ts';
import { FILTERS, SOUND_FILTERS } from '../src/filters/registry.ts';

export const REFERENCE_FOLDER = 'docs/filters';

type Parameter = FilterDescription['params'][number];

const NOTICE = '<!-- Generated from the declarations in src/filters by `npm run docs:filters`. Do not edit. -->';

const KINDS: Record<Parameter['kind'], string> = {
  clip: 'clip',
  sound: 'sound',
  int: 'whole number',
  float: 'number',
  bool: 'true or false',
  choice: 'choice',
  text: 'text',
  planes: 'list of planes',
  format: 'format name',
  file: 'file',
};

const code = (value: unknown): string => `\`${JSON.stringify(value)}\``;
const prose = (text: string): string => text.replace(/[\\<*|]/g, '\\$&');
const pageOf = (group: string): string => `${group.toLowerCase().replaceAll(' ', '-')}.md`;
const anchorOf = ({ id }: FilterDescription): string => id.toLowerCase().replace('.', '');

const table = (head: string[], rows: string[][]): string =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

function boundsOf({ min, max }: Parameter): string {
  if (min === undefined) return max === undefined ? '' : `, up to ${max}`;
  return max === undefined ? `, from ${min}` : `, ${min} to ${max}`;
}

function valuesOf(param: Parameter): string {
  const { kind, choices, labels, formats, unit, list, maxLength } = param;
  const one = choices
    ? choices.map((choice, index) => code(choice) + (labels ? ` (${prose(labels[index])})` : '')).join(', ')
    : KINDS[kind] + boundsOf(param) + (unit ? ` (${unit})` : '') + (formats ? `: ${formats}` : '');
  return list ? `${one}; ${maxLength ? `up to ${maxLength}` : 'one or more'}` : one;
}

function parameterRow(param: Parameter): string[] {
  const usual = param.required ? 'required' : param.default === undefined ? '' : code(param.default);
  return [`\`${param.name}\``, valuesOf(param), usual, prose(param.doc)];
}

/** Rows that an earlier filter of the page has too are left out, if there are more than this. */
const MOST_REPEATED_ROWS = 12;

function parameters(filter: FilterDescription, earlier: FilterDescription[]): string[] {
  const head = ['Parameter', 'Values', 'Default', 'Effect'];
  const rows = filter.params.map(parameterRow);
  for (const other of earlier) {
    const known = other.params.map((param) => parameterRow(param).join());
    const own = rows.filter((row) => !known.includes(row.join()));
    if (known.length <= MOST_REPEATED_ROWS || rows.length - own.length < known.length) continue;
    const same = `Takes the parameters of [${other.id}](#${anchorOf(other)})`;
    return own.length > 0 ? [`${same}, and:`, table(head, own)] : [`${same}.`];
  }
  return [table(head, rows)];
}

function section(filter: FilterDescription, index: number, all: FilterDescription[]): string[] {
  const { id, aliases, title, summary, credit } = filter;
  return [
    `## ${id}`,
    `**${prose(title)}.** ${prose(summary)}`,
    ...(aliases ? [`Also called ${aliases.map((alias) => `\`${alias}\``).join(' and ')}.`] : []),
    ...(credit ? [`Credit: ${prose(credit)}.`] : []),
    ...parameters(filter, all.slice(0, index)),
  ];
}

const INTRODUCTION = `A recipe's step names a filter by its id and gives its arguments: \`{ "filter": "fb.FillBorders", "args": { "left": 2 } }\`. The first clip argument defaults to the step before. Where a parameter takes a list, a single value will do. The \`std\` and \`resize\` filters follow the interface of VapourSynth, by Fredrik Mellbin and others. [The toolbox](../toolbox.md) has Expr's operators and the differences from the original filters.`;

/** Each page's text, by its name in the folder. */
export function referencePages(): Map<string, string> {
  const page = (title: string, blocks: string[]) => `${[NOTICE, `# ${title}`, ...blocks].join('\n\n')}\n`;
  const described = [...FILTERS, ...SOUND_FILTERS]
    .map(({ description }) => description)
    .sort((a, b) => a.id.localeCompare(b.id, 'en'));
  const groups = [...GROUPS, SOUND_GROUP].map((name) => ({
    name,
    filters: described.filter(({ group }) => group === name),
  }));
  const contents = groups.flatMap(({ name, filters }) => [
    `## ${name}`,
    table(
      ['Filter', 'In the studio'],
      filters.map((filter) => [`[${filter.id}](${pageOf(name)}#${anchorOf(filter)})`, prose(filter.title)]),
    ),
  ]);
  return new Map([
    ['README.md', page('Filter reference', [INTRODUCTION, ...contents])],
    ...groups.map(({ name, filters }) => [pageOf(name), page(name, filters.flatMap(section))] as const),
  ]);
}
