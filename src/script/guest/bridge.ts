// This folder is bundled into one text, which is the first thing that each sandbox runs. It is there for the script's
// convenience, and nothing trusts it. This file is its only way out.
import { UserError } from '../../platform/errors.ts';
import type { Answer, World } from '../protocol.ts';
import type { Request } from '../requests.ts';

export interface Natives {
  ask(request: string): string;
  /** Gives a script's last value, or a module's exports. */
  evaluate(code: string, file: string, type: 'global' | 'module'): unknown;
}

function outside(): never {
  throw new UserError('This only works inside Reweave, which runs a plugin in its sandbox.');
}

export const natives: Natives = { ask: outside, evaluate: outside };

/** Filled in by the main task. */
export const world: World = {
  filters: [],
  soundFilters: [],
  plugins: {},
  missing: '',
  threads: 1,
  cacheMegabytes: 0,
  mostCacheMegabytes: 0,
  version: '',
  standIns: [],
};

export function ask<Value>(request: { op: Request['op'] } & Record<string, unknown>): Value {
  const answer: Answer = JSON.parse(natives.ask(JSON.stringify(request)));
  if ('refusal' in answer) throw new UserError(answer.refusal);
  return answer.value as Value;
}

/** Starts the message of a UserError from `work` with a function's name. */
export function named<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${name}: ${error.message}`) : error;
  }
}
