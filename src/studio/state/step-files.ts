import { UserError } from '../../platform/errors.ts';
import { pictureChain } from '../steps/chain.ts';
import { setFileArgument } from '../steps/edit-steps.ts';
import { service } from './engine.ts';
import { opening } from './opening.svelte.ts';
import { project } from './project.svelte.ts';
import { COLOUR_TABLE } from './sort-files.ts';

/** Adds a step for each shader or colour table, after the others. */
export async function addStepFiles(files: readonly File[], signal: AbortSignal): Promise<void> {
  for (const file of files) {
    const isTable = COLOUR_TABLE.test(file.name);
    if (!project.hasPictures)
      throw new UserError(
        `${file.name} is a ${isTable ? 'colour table' : 'shader'}. Open a video first, then drop it again.`,
      );
    await opening.index(signal);
    const [gesture, index] = [Symbol(), project.steps.length];
    if (isTable) {
      pictureChain.add([{ filter: 'reweave.Colour' }], index, gesture);
      setFileArgument(index, 'lut', file, gesture);
    } else {
      const step = await service('shaders').stepFor(project.draft, file, signal);
      project.addFiles([file], gesture);
      pictureChain.add([step], project.steps.length, gesture);
    }
  }
}
