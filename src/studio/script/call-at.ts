import { language, syntaxTree } from '@codemirror/language';
import type { EditorState } from '@codemirror/state';
import type { Described } from '../../script/reference.ts';

type SyntaxNode = ReturnType<ReturnType<typeof syntaxTree>['resolveInner']>;

export interface Call {
  readonly filter: Described;
  /** Whether a clip stands before the namespace. */
  readonly chained: boolean;
  /** The arguments that are written, if the place is directly among them. */
  readonly given?: readonly string[];
  /** The argument that the place is in. */
  readonly param?: string;
}

/** The parameters that are worth writing in a call. */
export function paramsOf({ filter: { params }, chained }: Call): Described['params'] {
  const main = params.find(({ kind }) => kind === 'clip');
  return params.filter((param) => !param.noEffect && !(chained && param === main && !param.list));
}

/** In Python they stand in the list itself, each name before an equals sign. */
function keywordsAt(state: EditorState, list: SyntaxNode, place: number): Pick<Call, 'given' | 'param'> {
  const names = list.getChildren('AssignOp').flatMap(({ prevSibling }) => prevSibling ?? []);
  const start = list.getChildren(',').findLast(({ to }) => to <= place)?.to ?? list.from;
  const here = names.find(({ from }) => from >= start && from <= place);
  const text = ({ from, to }: SyntaxNode) => state.sliceDoc(from, to);
  return { given: names.filter((each) => each !== here).map(text), param: here && text(here) };
}

/** The innermost call of a filter around a place in the script. */
export function callAt(state: EditorState, place: number, filters: readonly Described[]): Call | undefined {
  const text = ({ from, to }: SyntaxNode) => state.sliceDoc(from, to);
  const nameOf = (property: SyntaxNode) => /^\w*/.exec(text(property))?.[0] ?? '';
  const inner = syntaxTree(state).resolveInner(place, -1);
  const path: SyntaxNode[] = [];
  for (let node: SyntaxNode | null = inner; node; node = node.parent) {
    path.push(node);
    const callee = node.name === 'CallExpression' ? node.firstChild : null;
    const [, receiver, namespace, name] = (callee && /(\w*)\s*\.(\w+)\s*\.(\w+)$/.exec(text(callee))) || [];
    const id = `${namespace}.${name}`;
    const filter = filters.find((each) => each.id === id || each.aliases?.includes(id));
    if (!callee || !filter || place < callee.to - name.length) continue;
    const list = state.facet(language)?.name === 'python' && node.getChild('ArgList');
    if (list) return { filter, chained: receiver !== 'core', ...keywordsAt(state, list, place) };
    const object = node.getChild('ArgList')?.getChild('ObjectExpression');
    const properties = object?.getChildren('Property') ?? [];
    const here = properties.find(({ from, to }) => from <= place && place <= to);
    const nearest = path.find((each) => /^(ObjectExpression|ArrayExpression|ArrowFunction|Block)$/.test(each.name));
    const direct = object && nearest?.from === object.from && (place < object.to || !text(object).endsWith('}'));
    const given = direct ? properties.filter((each) => each !== here).map(nameOf) : undefined;
    return { filter, chained: receiver !== 'core', given, param: here && nameOf(here) };
  }
  return undefined;
}
