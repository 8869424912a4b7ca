import { createXXHash3, xxhash3 } from 'hash-wasm';
import { version } from '../../../package.json';
import { type Frame, packPlanes } from '../../engine/frame.ts';
import { isFile } from '../../engine/params.ts';
import { cacheKey } from '../../media/index/cache-key.ts';
import type { ExportPlan } from '../plan.ts';

/** Names all that decides an export's encoded pictures. Sound, titles and the container may change under one key. */
export async function exportKey({ job, video, keyframes, stretches }: ExportPlan): Promise<string> {
  const { recipe, graph, source, inputs = [] } = job;
  const pictures = { ...recipe, audio: undefined, keep: undefined, title: undefined, chapters: undefined };
  const files = await Promise.all([source.file, ...inputs].map(cacheKey));
  const plugins = graph.plugins.map(({ name, version }) => `${name}@${version}`);
  const hash = await createXXHash3();
  hash.update(JSON.stringify([version, plugins, files, pictures, keyframes, stretches, video.clip.numFrames]));
  const args = graph.steps.flatMap(({ made }) => Object.values(made?.args ?? {}));
  for (const { bytes } of [...args.filter(isFile), ...(graph.script?.read ?? [])]) hash.update(bytes);
  return hash.digest();
}

/** Catches what the key cannot see, such as a filter that an update has changed. */
export const pictureDigest = ({ planes }: Frame): Promise<string> => xxhash3(packPlanes(planes));
