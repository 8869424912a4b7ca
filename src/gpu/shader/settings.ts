// What a user may set in a shader: its PARAM blocks, and the numbers that it has as `#define`.
import { suggestion } from '../../engine/suggest.ts';
import { UserError } from '../../platform/errors.ts';
import {
  type Block,
  type Body,
  decimal,
  type Directive,
  directivesOf,
  errorAt,
  misuse,
  nameIn,
  quote,
  withoutComment,
} from './blocks.ts';

export interface Setting {
  readonly name: string;
  readonly description: string;
  readonly type: 'float' | 'int' | 'uint';
  /** A change to a `uniform` needs no new compilation. A `macro` is a `#define` in the shader's own code. */
  readonly kept: 'uniform' | 'constant' | 'macro';
  readonly initial: number;
  readonly min?: number;
  readonly max?: number;
  /** Names for the values from 0 up. */
  readonly choices?: readonly string[];
}

const TYPE = /^(ENUM )?(?:DEFINE|(?:(DYNAMIC|CONSTANT) )?(float|int|uint))$/;
const DEFINE = /^([ \t]*#[ \t]*define[ \t]+(\w+)[ \t]+)(\S.*)$/gm;
const RANGES = { float: [-3e38, 3e38], int: [-(2 ** 31), 2 ** 31 - 1], uint: [0, 2 ** 32 - 1] };

/** What is wrong with a value, as the end of "must be ...". */
function faultOf({ type: declared, kept, min, max, choices }: Setting, value: number | undefined): string | undefined {
  // Authors write `1` for a strength that may as well be 0.5.
  const type = kept === 'macro' ? 'float' : declared;
  const [lowest, highest] = RANGES[type];
  const fits = value !== undefined && value >= (min ?? lowest) && value <= (max ?? highest);
  if (fits && (type === 'float' || Number.isInteger(value))) return undefined;
  if (choices) return `one of ${choices.join(', ')}`;
  const from = min ?? (type === 'uint' ? 0 : undefined);
  const bounds =
    from === undefined
      ? max === undefined
        ? ''
        : ` of at most ${max}`
      : max === undefined
        ? ` of at least ${from}`
        : ` from ${from} to ${max}`;
  return `a ${type === 'float' ? '' : 'whole '}number${bounds}`;
}

function boundIn(directive: Directive | undefined): number | undefined {
  if (!directive) return undefined;
  const bound = decimal(directive.words.join(' '));
  if (bound === undefined) throw misuse(directive, 'a number');
  return bound;
}

export function parseSetting(block: Block): Setting {
  const [opener] = block.directives;
  const name = nameIn(opener);
  const { DESC, TYPE: type, MINIMUM, MAXIMUM } = directivesOf(block, ['PARAM', 'DESC', 'TYPE', 'MINIMUM', 'MAXIMUM']);
  if (!type) throw errorAt(opener, `the parameter ${name} needs a TYPE.`);
  const [matched, isChoice, qualifier, scalar] = TYPE.exec(type.words.join(' ')) ?? [];
  if (!matched) throw misuse(type, 'float, int, uint or DEFINE');
  const lines = block.body.text.split('\n').map(withoutComment).filter(Boolean);
  const setting: Setting = {
    name,
    description: DESC?.words.join(' ') ?? '',
    type: (scalar as Setting['type'] | undefined) ?? 'int',
    kept: scalar && qualifier !== 'CONSTANT' ? 'uniform' : 'constant',
    ...(isChoice
      ? { initial: 0, min: 0, max: lines.length - 1, choices: lines }
      : { initial: decimal(lines[0] ?? '') ?? NaN, min: boundIn(MINIMUM), max: boundIn(MAXIMUM) }),
  };
  if (isChoice && (lines.length === 0 || !lines.every((line) => /^[a-z_]\w*$/i.test(line)))) {
    throw errorAt(block.body, `the choices of ${name} must be names, one on each line.`);
  }
  const fault = faultOf(setting, setting.initial);
  if (fault) throw errorAt(block.body, `the default of ${name} must be ${fault}, got ${quote(lines[0] ?? '')}.`);
  return setting;
}

/** Each macro that stands for a plain number. It has a description only if its author evidently meant it to be set. */
export function findMacros(bodies: readonly Body[]): Setting[] {
  const macros = new Map<string, Setting>();
  for (const [, , name, rest] of bodies.flatMap(({ text }) => [...text.matchAll(DEFINE)])) {
    const literal = withoutComment(rest);
    const initial = decimal(literal);
    if (initial === undefined) continue;
    const earlier = macros.get(name);
    const comment = /\/\/+(.*)/.exec(rest)?.[1].trim() ?? '';
    const description = !earlier ? comment : earlier.initial === initial ? earlier.description : '';
    const type = /[.e]/i.test(literal) || earlier?.type === 'float' ? 'float' : 'int';
    macros.set(name, { name, description, type, kept: 'macro', initial });
  }
  return [...macros.values()];
}

/** A value as GLSL writes it. */
export const literalOf = ({ type }: Setting, value: number): string =>
  type === 'float' ? value.toExponential() : type === 'uint' ? `${value}u` : String(value);

/** Gives macros their chosen values. Every line keeps its number. */
export function withMacros(code: string, settings: readonly Setting[], chosen: ReadonlyMap<string, number>): string {
  return code.replace(DEFINE, (line, opening: string, name: string, rest: string) => {
    const [setting, value] = [settings.find((each) => each.name === name), chosen.get(name)];
    if (setting?.kept !== 'macro' || value === undefined || decimal(withoutComment(rest)) === undefined) return line;
    return opening + literalOf(setting, value);
  });
}

/** Splits `a=1 b=2`. mpv's commas between the pairs do as well. */
export const splitChoices = (text: string): [name: string, value: string][] =>
  text
    .replace(/\s*=\s*/g, '=')
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map((pair) => [pair.split('=')[0], pair.split('=').slice(1).join('=')]);

/** Checks the argument `shader_param` against what the shader has. */
export function parseChoices(text: string, settings: readonly Setting[]): Map<string, number> {
  const names = settings.map(({ name }) => name);
  return new Map(
    splitChoices(text).map(([name, typed]) => {
      const setting = settings[names.indexOf(name)] as Setting | undefined;
      if (!setting) {
        throw new UserError(
          `shader_param names ${quote(name)}, which the shader does not have${suggestion(name, names)}`,
        );
      }
      const value = setting.choices?.includes(typed) ? setting.choices.indexOf(typed) : decimal(typed);
      const fault = faultOf(setting, value);
      if (fault) throw new UserError(`${name} must be ${fault}, got ${quote(typed)}.`);
      return [name, value as number];
    }),
  );
}
