import { mkdirSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { MuxEnvironment } from '../../src/dialects/mkvmerge/run.ts';
import { parseArguments } from '../../src/dialects/mkvmerge/parse-arguments.ts';
import { runMux } from '../../src/dialects/mkvmerge/run.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { mkvmerge } from '../support/mkvtoolnix.ts';

/** Runs mkvmerge's arguments through our code in this process, and returns the warnings. */
export async function mux(args: string[], folder = '.', changes: Partial<MuxEnvironment> = {}): Promise<string[]> {
  const warnings: string[] = [];
  await runMux(parseArguments(args).plan, {
    open: (name) => openPath(resolve(folder, name)),
    create: (name) => createOutput(resolve(folder, name), { force: true, inputs: [] }),
    warn: (message) => void warnings.push(message),
    ...changes,
  });
  return warnings;
}

/** Gives both programs the same arguments, and returns the files that each wrote. */
export async function muxBoth(folder: string, label: string, args: string[]) {
  const [ours, theirs] = ['ours', 'theirs'].map((who) => join(folder, `${label.replace(/\W+/g, '_')}-${who}`));
  [ours, theirs].forEach((path) => mkdirSync(path));
  await mux(['-o', join(ours, 'out.mkv'), ...args], folder);
  mkvmerge(['-o', join(theirs, 'out.mkv'), ...args], folder);
  const listing = (path: string) => readdirSync(path).map((name) => join(path, name));
  return { ours: listing(ours), theirs: listing(theirs) };
}
