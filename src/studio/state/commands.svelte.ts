// Everything that a key or the command list can do. A component offers its commands for as long as it is on screen.
import { onMount } from 'svelte';

export interface Command {
  readonly title: string;
  /** As in `Space`, `I`, `?`, `Shift+ArrowLeft` and `Mod+Z`, where Mod is Ctrl, or Command on a Mac. */
  readonly keys?: readonly string[];
  enabled?(): boolean;
  run(): unknown;
}

type Listed = Command & { readonly group: string };

let listed = $state.raw<readonly Listed[]>([]);
let focusedByPointer = false;

export const allCommands = (): readonly Listed[] => listed;

export const isEnabled = (command: Command): boolean => command.enabled?.() ?? true;

/** Call it while a component starts. Where two commands share a key, the later one has it. */
export function useCommands(group: string, commands: readonly Command[]): void {
  onMount(() => {
    const own = commands.map((command) => ({ ...command, group }));
    listed = [...listed, ...own];
    return () => (listed = listed.filter((command) => !own.includes(command)));
  });
}

function nameOf(event: KeyboardEvent): string {
  // On a keyboard with no Latin letters, a letter goes by its place.
  const typed = /^[^ -~]$/.test(event.key) ? event.code.replace(/^Key/, '') : event.key;
  const key = typed === ' ' ? 'Space' : typed.length === 1 ? typed.toUpperCase() : typed;
  // Which signs need Shift or AltGr depends on the keyboard.
  const isSign = /^[^A-Z]$/.test(key);
  if (isSign && event.getModifierState('AltGraph')) return key;
  const held = { Mod: event.ctrlKey || event.metaKey, Alt: event.altKey, Shift: event.shiftKey && !isSign };
  return [...Object.keys(held).filter((name) => held[name as keyof typeof held]), key].join('+');
}

/** Whether the focused control has its own use for a key. */
function isTakenBy(target: Element, key: string): boolean {
  const isText = target.matches('textarea, [contenteditable], input:not([type=checkbox], [type=radio], [type=range])');
  if (isText) return !key.startsWith('Mod+') || /^Mod\+(Shift\+)?([ACVXYZ]|\w{2,})$/.test(key);
  const moves = /^(Arrow|Home|End|Page)/.test(key);
  if (target.matches('select')) return moves || key === 'Space' || key === 'Enter';
  if (target.matches('[type=range]')) return moves;
  // After a click on a button, Space is meant for playback and not for that button again.
  if (focusedByPointer) return false;
  return moves
    ? target.matches('[type=radio]')
    : /^(Space|Enter)$/.test(key) && target.matches('a, button, input, summary');
}

export function handlePointer(): void {
  focusedByPointer = true;
}

export function handleKey(event: KeyboardEvent): void {
  // Filling a form from the browser's memory sends events with no key.
  if (!event.key) return;
  if (event.key === 'Tab') focusedByPointer = false;
  const key = nameOf(event);
  if (event.defaultPrevented || document.querySelector('dialog[open]')) return;
  // The script's editor is in a shadow root.
  const [target] = event.composedPath();
  if (target instanceof HTMLElement && isTakenBy(target, key)) {
    // Leaving a box hands the keys back.
    if (key === 'Escape' && !event.isComposing) target.blur();
    return;
  }
  const command = listed.findLast((each) => each.keys?.includes(key) && isEnabled(each));
  if (!command) return;
  event.preventDefault();
  command.run();
}
