import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

// The studio's tokens reach into the editor's shadow root, so one theme serves light and dark.
const control = {
  padding: '2px 8px',
  border: '1px solid var(--line-strong)',
  borderRadius: 'var(--radius)',
  background: 'var(--raised)',
  color: 'inherit',
  font: 'inherit',
};

const layout = EditorView.theme({
  '&': { height: '100%', background: 'var(--ground)', color: 'var(--text)' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { font: 'var(--text-body) / 1.6 var(--font-code)' },
  '.cm-content': { padding: 'var(--space-2) 0', caretColor: 'var(--accent)' },
  '.cm-gutters': { border: 'none', background: 'var(--ground)', color: 'var(--text-soft)' },
  '.cm-lineNumbers .cm-gutterElement': { padding: '0 var(--space-2) 0 var(--space-3)' },
  '.cm-activeLine': { background: 'none' },
  '&.cm-focused .cm-activeLine': { background: 'color-mix(in srgb, var(--text) 5%, transparent)' },
  '&.cm-focused .cm-matchingBracket, .cm-searchMatch': { background: 'var(--accent-wash)' },
  '.cm-lintRange': { backgroundImage: 'none !important', textDecoration: 'underline wavy', textUnderlineOffset: '4px' },
  '.cm-lintRange-error': { textDecorationColor: 'var(--danger)' },
  '.cm-lintRange-warning': { textDecorationColor: 'var(--warning)' },
  '.cm-tooltip': {
    border: '1px solid var(--line-strong)',
    borderRadius: 'var(--radius)',
    background: 'var(--raised)',
    boxShadow: 'var(--shadow)',
  },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { padding: '2px', fontFamily: 'var(--font-code)', maxHeight: '16em' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '3px 8px', borderRadius: '4px' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]': {
    background: 'var(--accent-wash)',
    color: 'inherit',
  },
  '.cm-completionMatchedText': { color: 'var(--accent)', textDecoration: 'none' },
  '.cm-completionDetail': { marginLeft: '1em', color: 'var(--text-soft)', font: 'var(--text-small) var(--font)' },
  '.cm-tooltip.cm-completionInfo': { width: '260px', padding: '6px 10px', whiteSpace: 'normal' },
  '.cm-diagnostic': { maxWidth: '420px' },
  '.cm-panels': { background: 'var(--panel)', color: 'inherit' },
  '.cm-panels-bottom': { borderTop: '1px solid var(--line)' },
  '.cm-textfield, .cm-button, .cm-button:active': control,
  '.cm-panel.cm-search [name=close]': { color: 'inherit' },
});

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: 'light-dark(#7a35b8, #cfa6f7)' },
  { tag: tags.comment, color: 'var(--text-soft)' },
  { tag: [tags.string, tags.regexp], color: 'light-dark(#2d6a1f, #a6d98a)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--warning)' },
  { tag: [tags.function(tags.propertyName), tags.function(tags.variableName)], color: 'var(--accent)' },
]);

export const theme = [layout, syntaxHighlighting(colours)];
