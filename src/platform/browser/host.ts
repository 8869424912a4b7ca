import '../dispose.ts';
import { expose } from 'comlink';
import type { FileRef } from '../files.ts';
import type { Host } from '../host.ts';
import { openWebFile } from '../web-file.ts';
import { loadCodecs } from './codecs.ts';
import { loadModelRuntime } from './model-runtime.ts';
import { pluginPackages } from './packages.ts';
import { loadPython } from './python.ts';
import { loadQuickJs } from './quickjs.ts';
import { cache } from './cache.ts';
import { spawn } from './workers.ts';

function fileOf(ref: FileRef): File {
  if (ref instanceof File) return ref;
  throw new Error('A browser cannot open a file by its path.');
}

export const host: Host = {
  kind: 'browser',
  cores: navigator.hardwareConcurrency,
  // Only Chromium tells, in gibibytes.
  memory: ((navigator as { deviceMemory?: number }).deviceMemory ?? 8) * 2 ** 30,
  cache,
  open: async (ref) => openWebFile(fileOf(ref)),
  spawn,
  loadCodecs,
  loadModelRuntime,
  loadQuickJs,
  loadPython,
  pluginPackages,
  expose: (api) => expose(api),
};
