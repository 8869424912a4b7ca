import { UserError } from '../../platform/errors.ts';
import { MODEL_NAME } from '../../project/limits.ts';
import { pictureChain } from '../steps/chain.ts';
import { setFileArgument } from '../steps/edit-steps.ts';
import { service } from './engine.ts';
import { opening } from './opening.svelte.ts';
import { project } from './project.svelte.ts';
import { COLOUR_TABLE } from './sort-files.ts';

/** Files whose step needs no other argument. */
const PLAIN_FILES = [
  { pattern: COLOUR_TABLE, noun: 'colour table', filter: 'reweave.Colour', param: 'lut' },
  { pattern: MODEL_NAME, noun: 'model', filter: 'ort.Model', param: 'network_path' },
];

/** Adds a step for each shader, model or colour table, after the others. */
export async function addStepFiles(files: readonly File[], signal: AbortSignal): Promise<void> {
  for (const file of files) {
    const plain = PLAIN_FILES.find(({ pattern }) => pattern.test(file.name));
    if (!project.hasPictures)
      throw new UserError(`${file.name} is a ${plain?.noun ?? 'shader'}. Open a video first, then drop it again.`);
    await opening.index(signal);
    const [gesture, index] = [Symbol(), project.steps.length];
    if (plain) {
      pictureChain.add([{ filter: plain.filter }], index, gesture);
      setFileArgument(index, plain.param, file, gesture);
    } else {
      const step = await service('shaders').stepFor(project.draft, file, signal);
      project.addFiles([file], gesture);
      pictureChain.add([step], project.steps.length, gesture);
    }
  }
}
