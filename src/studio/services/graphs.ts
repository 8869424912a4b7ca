import type { FileArgument } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { baseName } from '../../platform/file-names.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { readArgument } from '../../project/file-argument.ts';
import { buildGraph, type Graph, type GraphInputs } from '../../project/graph.ts';
import { listingsOf } from '../../script/python/files.ts';
import { openFurther } from './further-videos.ts';
import { currentSource, engine, session } from './session.ts';
import { standbyFiles } from './standby-files.ts';
import type { Draft } from './types.ts';

/** The last content of each name. Steps are reused only if they are given the very same object again. */
const contents = new Map<string, { stamp: string; argument: FileArgument }>();

export async function readAsset(assets: readonly File[], name: string): Promise<FileArgument> {
  const file = assets.find((asset) => asset.name === name) ?? assets.find((asset) => asset.name === baseName(name));
  if (!file) throw new UserError(`${name} has not been added. Drop it on the studio, or choose it in this step.`);
  const stamp = `${file.size} ${file.lastModified}`;
  const known = contents.get(name);
  if (known?.stamp === stamp) return known.argument;
  const argument = { ...(await readArgument(openWebFile(file))), name };
  contents.set(name, { stamp, argument });
  return argument;
}

const standbyArguments = new WeakMap<FileArgument, FileArgument>();

async function readStandby(assets: readonly File[], name: string): Promise<FileArgument | undefined> {
  const files = [...assets, ...(await standbyFiles())];
  if (!files.some((file) => file.name === name)) return undefined;
  const argument = await readAsset(files, name);
  if (!standbyArguments.has(argument)) standbyArguments.set(argument, { ...argument, standby: true });
  return standbyArguments.get(argument);
}

/** All that a graph needs besides its source. `assets` are the files that its steps may name. */
export function graphInputs(
  assets: readonly File[],
  signal?: AbortSignal,
  onProgress?: (fraction: number) => void,
): Omit<GraphInputs, 'source'> {
  return {
    engine,
    openClip(name) {
      const file = assets.find((asset) => asset.name === name);
      return file && openFurther(file, signal, onProgress);
    },
    readFile: async (name) => readAsset([...assets, ...(await standbyFiles())], name),
    listFolder: async (path) => listingsOf(assets.map(({ name, size }) => [name, size])).get(path) ?? {},
    readStandby: (name) => readStandby(assets, name),
    signal,
    onProgress,
  };
}

/** The clips of a draft over the open video. What it has in common with the viewer's graph is reused. */
export function graphOf(
  { recipe, files }: Draft,
  signal?: AbortSignal,
  onProgress?: (fraction: number) => void,
  { clip, keyframes, clipFor } = currentSource(),
): Promise<Graph> {
  const inputs = graphInputs(files, signal, onProgress);
  return buildGraph(recipe, { ...inputs, source: clip, keyframes, clipFor, previous: session.graph });
}
