import { MAX_SHADER_BYTES, readShader, type ShaderSource } from '../../filters/placebo/shader/source.ts';
import { suggestArguments } from '../../filters/placebo/shader/suggest.ts';
import { SUPPLIED_SETTINGS } from '../../gpu/shader/draw.ts';
import type { Setting } from '../../gpu/shader/settings.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import type { Step } from '../../project/schema.ts';
import { graphOf, readAsset } from './graphs.ts';
import type { Draft } from './types.ts';

/** A shader that cannot be read has nothing to offer, and its step says why. */
async function unlessFaulty<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (isUserError(error)) return undefined;
    throw error;
  }
}

/** The settings of a step's shader that deserve a control. */
export async function controls(assets: readonly File[], name?: string, text?: string): Promise<Setting[]> {
  const read = async () => {
    const source: ShaderSource = name === undefined ? { shader_s: text } : { shader: await readAsset(assets, name) };
    return readShader(source).settings;
  };
  const settings = (await unlessFaulty(read)) ?? [];
  return settings.filter(({ name, kept, description }) =>
    kept === 'macro' ? description : !SUPPLIED_SETTINGS.includes(name),
  );
}

/** The step in which a dropped shader would run after those of `draft`. */
export async function stepFor(draft: Draft, file: File, signal: AbortSignal): Promise<Step> {
  if (file.size > MAX_SHADER_BYTES) throw new UserError(`${file.name} is too large to be a shader.`);
  const { output } = await graphOf(draft, signal);
  const shader = await readAsset([file], file.name);
  const suggested = await unlessFaulty(async () => suggestArguments(output, readShader({ shader })));
  return { filter: 'placebo.Shader', args: { shader: file.name, ...suggested } };
}
