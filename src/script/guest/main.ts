import { type ClipFacts, type Given, SCRIPT_FILE, type Task } from '../protocol.ts';
import { ask, type Natives, natives, world } from './bridge.ts';
import { Clip } from './clip.ts';
import { callFilter, core, installFilters, wishes } from './core.ts';
import { stopChanceAndTime } from './determinism.ts';
import { constants } from './formats.ts';
import { console } from './log.ts';
import { API_MODULE, loadPlugin, moduleName, moduleText } from './modules.ts';
import { outputFunctions, outputs } from './outputs.ts';
import { performFrame } from './per-frame.ts';
import * as pluginApi from './plugin.ts';
import { Sound, soundOutput } from './sound.ts';
import { strict } from './strict.ts';
import { vsutil } from './vsutil.ts';

const mapValues = <From, To>(record: Readonly<Record<string, From>>, change: (value: From) => To) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));

const received = (value: Given | Given[]): unknown =>
  Array.isArray(value) ? value.map(received) : typeof value === 'object' ? Clip.from(value) : value;

/** Named steps and further videos, each fetched when it is first read. */
const clips = new Proxy(Object.create(null) as Record<string | symbol, Clip>, {
  get: (known, name) => (typeof name === 'string' ? (known[name] ??= Clip.from(ask({ op: 'clip', name }))) : undefined),
});

function performScript(code: string, source: ClipFacts): unknown {
  const shared = { core, ...constants, ...outputFunctions };
  Object.assign(globalThis, shared, {
    vs: strict(shared, (name) => `There is no vs.${name}`),
    vsutil,
    source: Clip.from(source),
    sound: Sound.from([]),
    clips,
  });
  natives.evaluate(code, SCRIPT_FILE, 'global');
  return {
    outputs: [...outputs].map(([index, output]) => ({ index, ...output })),
    sound: soundOutput.steps,
    ...wishes,
  };
}

function perform(task: Exclude<Task, { kind: 'python' }>): unknown {
  if (task.kind === 'frame') return performFrame(task);
  Object.assign(world, task.world);
  installFilters();
  if (task.kind === 'script') return performScript(task.code, task.source);
  if (task.kind === 'soundFilter') return callFilter(task.id, [task.args], Sound.from([]));
  if (task.kind === 'filter') return callFilter(task.id, [mapValues(task.args, received)]);
  return loadPlugin(task.plugin).map(({ description }) => description);
}

/** Gives the functions that the worker calls. */
export default function start(asker: Natives['ask'], evaluate: Natives['evaluate']): object {
  Object.assign(natives, { ask: asker, evaluate });
  Object.assign(globalThis, { console });
  Object.defineProperty(globalThis, API_MODULE, { value: pluginApi });
  stopChanceAndTime();
  return {
    perform(task: string): string {
      try {
        return JSON.stringify(perform(JSON.parse(task)));
      } catch (thrown) {
        throw thrown instanceof Error ? thrown : new Error(String(thrown));
      }
    },
    moduleName,
    moduleSource: (name: string): string =>
      name === API_MODULE
        ? `export const { ${Object.keys(pluginApi).join()} } = globalThis["${API_MODULE}"];`
        : moduleText(name),
  };
}
