// The two ends take turns: each message to the worker gets exactly one back.
import type { Fault } from '../errors.ts';

/** A task may come in place of an answer. It is finished first, and the wait for the answer goes on. */
export type ToWorker = { readonly task: string } | { readonly answer: string } | { readonly close: true };

export type FromWorker =
  { readonly ready: true } | { readonly request: string } | { readonly result: string } | { readonly fault: Fault };

export const stopped = (message: string, stack = ''): Fault => ({ name: 'Error', message, stack, fatal: true });

/** QuickJS places a loop at the last line that it passed before it. */
export const outOfTime = (seconds: number, stack?: string): Fault =>
  stopped(
    `It was stopped after running for ${seconds} seconds. Look for a loop that never ends${stack ? ', from this line on' : ''}.`,
    stack,
  );

export const outOfMemory = (megabytes: number, stack?: string): Fault =>
  stopped(`It was stopped for using more than its ${megabytes} MB of memory.`, stack);
