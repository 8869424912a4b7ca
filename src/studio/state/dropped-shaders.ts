import { UserError } from '../../platform/errors.ts';
import { pictureChain } from '../steps/chain.ts';
import { service } from './engine.ts';
import { opening } from './opening.svelte.ts';
import { project } from './project.svelte.ts';

/** Adds a step for each shader, after the others. */
export async function addShaders(files: readonly File[], signal: AbortSignal): Promise<void> {
  for (const file of files) {
    if (!project.hasPictures) throw new UserError(`${file.name} is a shader. Open a video first, then drop it again.`);
    await opening.index(signal);
    const step = await service('shaders').stepFor(project.draft, file, signal);
    const gesture = Symbol();
    project.addFiles([file], gesture);
    pictureChain.add([step], project.steps.length, gesture);
  }
}
