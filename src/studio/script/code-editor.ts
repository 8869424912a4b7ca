import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  closeCompletion,
  currentCompletions,
  selectedCompletionIndex,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentOnInput } from '@codemirror/language';
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { type Extension, Prec } from '@codemirror/state';
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import type { Note } from '../../script/protocol.ts';
import type { Described } from '../../script/reference.ts';
import { type Call, callAt } from './call-at.ts';
import { theme } from './theme.ts';

export interface Problem extends Note {
  readonly severity: 'error' | 'warning';
}

interface Settings {
  /** Its highlighting and its completion. */
  readonly language: Extension;
  filters(): readonly Described[];
  onChange(): void;
  onLeave(): void;
  onCall(call: Call | undefined): void;
}

/** Left to itself, Chrome would keep the old text's colour in an inline style, which the content policy forbids. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { state } = view;
  const { from, to } = state.selection.main;
  if (inputType !== 'insertText' || data === null || from === to) return false;
  const typed = () => state.update(state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
  if (!state.facet(EditorView.inputHandler).some((handle) => handle(view, from, to, data, typed)))
    view.dispatch(typed());
  return true;
}

/** After a whole word Enter means a new line, unless another suggestion was chosen. It leaves the key to the next handler. */
function closeAfterWholeWord(view: EditorView): boolean {
  const { state } = view;
  const { head } = state.selection.main;
  const [word] = /[\w$]*$/.exec(state.sliceDoc(state.doc.lineAt(head).from, head)) ?? [];
  const isWhole = currentCompletions(state).some(({ label }) => label === word);
  if (isWhole && !selectedCompletionIndex(state)) closeCompletion(view);
  return false;
}

export class CodeEditor {
  private readonly view: EditorView;

  constructor(element: HTMLElement, doc: string, { language, filters, onChange, onLeave, onCall }: Settings) {
    // In a shadow root CodeMirror uses constructed style sheets. Its <style> would break the content policy.
    const root = element.attachShadow({ mode: 'open' });
    this.view = new EditorView({
      root,
      parent: root,
      doc,
      extensions: [
        lineNumbers(),
        history(),
        highlightActiveLine(),
        highlightSpecialChars(),
        indentOnInput(),
        bracketMatching(),
        closeBrackets(),
        language,
        Prec.highest(keymap.of([{ key: 'Enter', run: closeAfterWholeWord }])),
        autocompletion({ icons: false, activateOnCompletion: ({ type }) => type === 'property' }),
        // Tab otherwise leaves the editor, as it does any other control.
        keymap.of([
          { key: 'Tab', run: acceptCompletion },
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...historyKeymap,
          ...searchKeymap,
        ]),
        theme,
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'Script' }),
        EditorView.domEventHandlers({ blur: onLeave, beforeinput: typeOverSelection }),
        EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
          if (docChanged) onChange();
          if (docChanged || selectionSet) onCall(callAt(state, state.selection.main.head, filters()));
        }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  mark(problems: readonly Problem[]): void {
    const diagnostics = problems.flatMap(({ line, text: message, severity }): Diagnostic[] => {
      if (line === undefined) return [];
      const { from, to, text } = this.lineAt(line);
      return [{ from: from + text.length - text.trimStart().length, to, severity, message }];
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  goTo(line: number): void {
    this.view.dispatch({ selection: { anchor: this.lineAt(line).to }, scrollIntoView: true });
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }

  private lineAt(line: number) {
    const { doc } = this.view.state;
    return doc.line(Math.min(Math.max(line, 1), doc.lines));
  }
}
