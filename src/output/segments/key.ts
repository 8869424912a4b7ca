import { createXXHash3, xxhash3 } from 'hash-wasm';
import { version } from '../../../package.json';
import { type Frame, packPlanes } from '../../engine/frame.ts';
import { isFile } from '../../engine/params.ts';
import { cacheKey } from '../../media/index/cache-key.ts';
import { VIDEO_CODECS } from '../../project/codecs.ts';
import { resolveRanges } from '../../project/ranges.ts';
import type { Step } from '../../project/schema.ts';
import type { FilePlan, Plan } from '../model.ts';

/** JSON in which the order of keys, and keys that are left out, make no difference. */
const canonical = (value: unknown): string =>
  JSON.stringify(value, (_, inner: unknown) =>
    inner?.constructor === Object
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  );

function stepsOf({ project, graph }: Plan): Step[] {
  return (project.recipe.steps ?? []).flatMap((step, index): Step[] => {
    if (step.enabled === false) return step.as === undefined ? [] : [{ filter: '', as: step.as }];
    const params = graph?.steps.at(index)?.made?.description.params ?? [];
    const defaults = Object.fromEntries(params.map((param) => [param.name, param.default]));
    const given = Object.entries(step.args ?? {}).filter(([, value]) => value !== null && value !== undefined);
    return [{ ...step, enabled: undefined, args: { ...defaults, ...Object.fromEntries(given) } }];
  });
}

function encodingOf({ video }: FilePlan): object | undefined {
  if (video?.kind !== 'encode') return undefined;
  const { crf, preset } = VIDEO_CODECS[video.encoding.codec];
  const given = Object.entries(video.encoding).filter(([, value]) => value !== undefined);
  const defaults = {
    crf: crf?.default,
    preset: preset?.default,
    profile: video.encoding.codec === 'prores' ? 'hq' : undefined,
  };
  return { ...defaults, ...Object.fromEntries(given), bits: video.clip.format.bits };
}

/**
 * Names all that decides one file's encoded pictures, however the settings are written. Sound, titles and the container
 * may change under one key.
 */
export async function exportKey(plan: Plan, file: FilePlan): Promise<string> {
  const { project, graph, pictureFiles } = plan;
  const { script, python, output, source, trims, fit = 'pad', plays, size } = project.recipe;
  const files = await Promise.all(pictureFiles.map(cacheKey));
  const plugins = graph?.plugins.map(({ name, version }) => `${name}@${version}`);
  const kept = resolveRanges(trims?.length ? trims : [[0, null]], plan.source?.clip.numFrames ?? 1);
  const pictures = [
    stepsOf(plan),
    script,
    output,
    { ...source, applyPulldown: source?.applyPulldown || undefined },
    kept,
    fit,
    ...[plays, size, python].filter(Boolean),
  ];
  const spans = file.cut?.spans.map((span) => ({ ...span, openEnded: undefined }));
  const hash = await createXXHash3();
  hash.update(
    canonical([version, plugins, files, pictures, encodingOf(file), file.keyframes, spans, file.video?.clip.numFrames]),
  );
  for (const part of (await file.burning?.key()) ?? []) hash.update(part);
  const args = graph?.steps.flatMap(({ made }) => Object.values(made?.args ?? {})) ?? [];
  for (const { bytes } of [...args.filter(isFile), ...(graph?.script?.read ?? [])]) hash.update(bytes);
  return hash.digest();
}

/** Catches what the key cannot see, such as a filter that an update has changed. */
export const pictureDigest = ({ planes }: Frame): Promise<string> => xxhash3(packPlanes(planes));
