import { resolve } from 'node:path';
import { UserError } from '../../platform/errors.ts';
import { type OutputFile, writeText } from '../../platform/files.ts';
import { checkOutput, createOutput } from '../../platform/node/output.ts';
import { readBack } from '../../platform/read-back.ts';
import type { TrimsOptions } from './options.ts';

export interface Output {
  readonly path: string;
  write(create: () => Promise<OutputFile>): Promise<void>;
}

/** Nothing, if no path was given for it. */
export const textOutput = (path: string | undefined, text: () => string): Output[] => {
  if (path === undefined) return [];
  const content = text();
  return [{ path, write: async (create) => writeText(readBack(await create()), content) }];
};

/** Nothing is written until every name is known to be free. */
export async function writeAll(outputs: Output[], inputs: string[], options: TrimsOptions): Promise<void> {
  const rules = { force: options.force ?? false, inputs };
  for (const output of outputs) {
    if (outputs.some((other) => other !== output && resolve(other.path) === resolve(output.path))) {
      throw new UserError(`${output.path} is named for two different outputs.`);
    }
    await checkOutput(output.path, { ...rules, force: rules.force || options.test === true });
  }
  for (const { path, write } of outputs) {
    if (options.verbose || options.test) console.log(`${options.test ? 'Would write' : 'Writing'} ${path}`);
    if (!options.test) await write(() => createOutput(path, rules));
  }
}
