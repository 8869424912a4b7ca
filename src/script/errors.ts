import { UserError } from '../platform/errors.ts';
import { LONGEST_MESSAGE, LONGEST_REQUEST } from './limits.ts';
import { type Note, scriptLineOf } from './protocol.ts';

/** What was thrown inside the sandbox, or why it was stopped. */
export interface Fault {
  readonly name: string;
  readonly message: string;
  readonly stack: string;
  /** The sandbox cannot be used again. */
  readonly fatal?: boolean;
}

const OUTSIDE: Record<string, RegExp> = {
  'the network': /^(fetch|XMLHttpRequest|WebSocket|EventSource|importScripts)$/,
  'the page': /^(window|self|document|navigator|location|Worker)$/,
  storage: /^(localStorage|sessionStorage|indexedDB|caches)$/,
  'the computer': /^(require|process|Deno|Bun)$/,
  timers: /^set(Timeout|Interval)$/,
};

/** Text from a script is shown in terminals, where control characters would be commands. */
export const printable = (text: string): string =>
  (text.length > LONGEST_MESSAGE ? `${text.slice(0, LONGEST_MESSAGE)}…` : text).replace(/[^\P{Cc}\n\t]/gu, '');

function whyBarred(name: string): string | undefined {
  const place = Object.keys(OUTSIDE).find((each) => OUTSIDE[each].test(name));
  return place && `There is no ${name}: scripts and plugins run in a sandbox, with no access to ${place}.`;
}

/** QuickJS says little about two likely mistakes, which their line gives away. */
export function clarified(note: Note, code: string): Note {
  const written = code.split('\n')[(note.line ?? 0) - 1] ?? '';
  if (note.text.startsWith('SyntaxError') && /^\s*(import|from)\s/.test(written)) {
    return { ...note, text: 'A script imports nothing: source, core, vs and vsutil are there already.' };
  }
  const [, name = ''] = (note.text.startsWith('TypeError') && /\bglobalThis\W+(\w+)/.exec(written)) || [];
  return { ...note, text: whyBarred(name) ?? note.text };
}

function wordsOf({ name, message }: Fault): string {
  const [, unknown = ''] = (name === 'ReferenceError' && /^'(\w+)' is not defined/.exec(message)) || [];
  const barred = whyBarred(unknown);
  if (barred) return barred;
  if (message === 'stack overflow') return 'Functions call each other too deeply.';
  return name === 'Error' || name === 'UserError' ? message : `${name}: ${message}`;
}

export function noteOf(fault: Fault): Note {
  const [, plugin, file, line] = /[ (]([^\s():]+):([^\n:]+\.m?js):(\d+)/.exec(fault.stack) ?? [];
  // A UserError is a plugin's message to its user. Anything else is a fault that its author must find.
  const place = plugin && fault.name !== 'UserError' && ` (${plugin}, ${file}, line ${line})`;
  return { text: printable(wordsOf(fault) + (place || '')), line: scriptLineOf(fault.stack) };
}

/** A script can replace the functions that write its messages. */
export function parseMessage(text: string): unknown {
  if (text.length > LONGEST_REQUEST) throw new UserError('The arguments are too large to leave the sandbox.');
  try {
    return JSON.parse(text);
  } catch {
    throw new UserError('It has changed JSON, which the sandbox needs.');
  }
}

export const missingSource = (path: string): string => `The script opens ${path}, which has not been added.`;

/** The reverse of `missingSource`. */
export const sourceMissedIn = ({ text }: Note): string | undefined =>
  /^The script opens (.+), which has not been added\./.exec(text)?.[1];

/** Carries a fault out of the sandbox. */
export class ScriptError extends UserError {
  constructor(readonly note: Note) {
    super(note.text);
  }
}

/** As in "Script line 3, frame 12: …". */
export function withPlace({ text, line }: Note, frame?: number, subject = 'Script'): string {
  return `${subject}${line === undefined ? '' : ` line ${line}`}${frame === undefined ? '' : `, frame ${frame}`}: ${text}`;
}

/** The reverse of `withPlace`, for a message that has crossed from a worker. */
export function noteFrom(message: string): Note | undefined {
  const [, line, frame, text] = /^Script line (\d+)(?:, frame (\d+))?: (.*)/s.exec(message) ?? [];
  return line ? { line: Number(line), text: frame ? `Frame ${frame}: ${text}` : text } : undefined;
}
