/** A value with its past and its undone future. */
export interface History<Value> {
  readonly past: readonly Value[];
  readonly present: Value;
  readonly future: readonly Value[];
}

const MOST_UNDOS = 500;

export const startHistory = <Value>(present: Value): History<Value> => ({ past: [], present, future: [] });

/** With `amend`, the value takes the place of the present one, so that both are undone together. */
export function record<Value>({ past, present }: History<Value>, value: Value, amend: boolean): History<Value> {
  return { past: amend ? past : [...past, present].slice(-MOST_UNDOS), present: value, future: [] };
}

export function undo<Value>(history: History<Value>): History<Value> {
  const { past, present, future } = history;
  if (past.length === 0) return history;
  return { past: past.slice(0, -1), present: past[past.length - 1], future: [present, ...future] };
}

export function redo<Value>(history: History<Value>): History<Value> {
  const { past, present, future } = history;
  return future.length === 0 ? history : { past: [...past, present], present: future[0], future: future.slice(1) };
}
