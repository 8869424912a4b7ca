// Reads a user shader in mpv's syntax.
import type { Size } from '../../engine/format.ts';
import { suggestion } from '../../engine/suggest.ts';
import { UserError } from '../../platform/errors.ts';
import {
  type Block,
  type Body,
  countsIn,
  decimal,
  type Directive,
  directivesOf,
  errorAt,
  misuse,
  nameIn,
  type Place,
  quote,
  splitBlocks,
  wordIn,
} from './blocks.ts';
import { type Expression, parseExpression } from './expression.ts';
import { type Lookup, parseLookup } from './lookup.ts';
import { findMacros, parseSetting, type Setting } from './settings.ts';

/** In the order in which a picture passes them. */
export const HOOK_POINTS = [
  ...['LUMA', 'CHROMA', 'RGB', 'XYZ', 'ALPHA', 'CHROMA_SCALED', 'ALPHA_SCALED', 'NATIVE', 'MAIN'],
  ...['LINEAR', 'SIGMOID', 'PREKERNEL', 'POSTKERNEL', 'SCALED', 'OUTPUT'],
] as const;

export type HookPoint = (typeof HOOK_POINTS)[number];

/** Only subtitles come between MAINPRESUB and MAIN, and there are none here. */
export const textureNamed = (name: string): string => (name === 'MAINPRESUB' ? 'MAIN' : name);

export interface Pass {
  readonly place: Place;
  readonly hooks: readonly HookPoint[];
  readonly binds: readonly string[];
  readonly save: string;
  readonly when?: Expression;
  readonly width?: Expression;
  readonly height?: Expression;
  readonly offset: 'align' | readonly [x: number, y: number];
  readonly components: number;
  /** Each group of `threads` makes one `block` of the result. */
  readonly compute?: { readonly block: Size; readonly threads: Size };
  readonly body: Body;
}

export interface UserShader {
  readonly passes: readonly Pass[];
  readonly lookups: ReadonlyMap<string, Lookup>;
  readonly settings: readonly Setting[];
}

const DIRECTIVES = [
  'HOOK',
  'BIND',
  'SAVE',
  'DESC',
  'WHEN',
  'WIDTH',
  'HEIGHT',
  'OFFSET',
  'COMPONENTS',
  'COMPUTE',
] as const;

const allNamed = (blocks: readonly Block[], ...names: string[]): Directive[] =>
  blocks.flatMap(({ directives }) => directives.filter(({ name }) => names.includes(name)));

function hookIn(directive: Directive): HookPoint {
  const name = textureNamed(nameIn(directive)) as HookPoint;
  if (HOOK_POINTS.includes(name)) return name;
  throw errorAt(directive, `there is no hook point ${quote(name)}${suggestion(name, HOOK_POINTS)}`);
}

function offsetIn(directive: Directive): Pass['offset'] {
  if (directive.words.join() === 'ALIGN') return 'align';
  const [x, y, ...more] = directive.words.map(decimal);
  if (x === undefined || y === undefined || more.length > 0) throw misuse(directive, 'two numbers or ALIGN');
  return [x, y];
}

function computeIn(directive: Directive): Pass['compute'] {
  const [width, height, across = width, down = height] = countsIn(directive, [2, 4], 'two or four whole numbers');
  return { block: { width, height }, threads: { width: across, height: down } };
}

function parsePass(block: Block, names: readonly string[]): Pass {
  const { file, line } = block.directives[0];
  const { HOOK, SAVE, WHEN, WIDTH, HEIGHT, OFFSET, COMPONENTS, COMPUTE } = directivesOf(block, DIRECTIVES);
  if (!HOOK) throw errorAt({ file, line }, 'this pass needs a HOOK, to say where it runs.');
  const [when, width, height] = [WHEN, WIDTH, HEIGHT].map((each) => each && parseExpression(each, names));
  return {
    place: { file, line },
    hooks: allNamed([block], 'HOOK').map(hookIn),
    binds: [...new Set(allNamed([block], 'BIND').map(nameIn))],
    save: SAVE ? textureNamed(nameIn(SAVE)) : 'HOOKED',
    when,
    width,
    height,
    offset: OFFSET ? offsetIn(OFFSET) : [0, 0],
    components: COMPONENTS ? Number(wordIn(COMPONENTS, ['1', '2', '3', '4'])) : 4,
    compute: COMPUTE && computeIn(COMPUTE),
    body: block.body,
  };
}

function checkSupported(blocks: readonly Block[]): void {
  const [unsupported] = allNamed(blocks, 'BUFFER', 'STORAGE');
  if (unsupported) {
    throw errorAt(
      unsupported,
      `${unsupported.name} is not supported, as a shader can keep nothing between frames here.`,
    );
  }
  const declared = allNamed(blocks, 'PARAM', 'TEXTURE');
  const firsts = new Map(declared.toReversed().map((each) => [nameIn(each), each]));
  const repeated = declared.find((each) => firsts.get(nameIn(each)) !== each);
  if (repeated) throw errorAt(repeated, `the name ${nameIn(repeated)} is already in use.`);
}

/** `text` has `\n` for every line end. `file` is its name in messages. */
export function parseShader(file: string, text: string): UserShader {
  const blocks = splitBlocks(file, text);
  if (allNamed(blocks, 'HOOK').length === 0)
    throw new UserError(`${file} is not an mpv shader: it has no //!HOOK line.`);
  checkSupported(blocks);
  const kindOf = ({ directives: [{ name }] }: Block) => (name === 'PARAM' || name === 'TEXTURE' ? name : 'HOOK');
  const ofKind = (kind: string) => blocks.filter((block) => kindOf(block) === kind);
  const parameters = ofKind('PARAM').map(parseSetting);
  const names = parameters.flatMap(({ name, choices = [] }) => [name, ...choices]);
  const passes = ofKind('HOOK').map((block) => parsePass(block, names));
  const macros = findMacros(passes.map(({ body }) => body)).filter(({ name }) => !names.includes(name));
  return { passes, lookups: new Map(ofKind('TEXTURE').map(parseLookup)), settings: [...parameters, ...macros] };
}
