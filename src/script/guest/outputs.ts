import { UserError } from '../../platform/errors.ts';
import { MOST_OUTPUTS } from '../limits.ts';
import type { Clip } from './clip.ts';

export interface Output {
  readonly clip: Clip;
  readonly alpha?: Clip;
}

export const outputs = new Map<number, Output>();

const describe = ({ width, height, numFrames }: Clip, format: unknown) =>
  `${numFrames} frames of ${width}x${height} ${String(format)}`;

export function setOutput(index: number, clip: Clip, alpha?: Clip): void {
  if (!Number.isInteger(index) || index < 0 || index >= MOST_OUTPUTS) {
    throw new UserError(`setOutput: the index must be a whole number from 0 to ${MOST_OUTPUTS - 1}.`);
  }
  const wanted = describe(clip, clip.format.replace({ colorFamily: 'gray' }));
  if (alpha && describe(alpha, alpha.format) !== wanted) {
    throw new UserError(`setOutput: alpha must be ${wanted}, got ${describe(alpha, alpha.format)}.`);
  }
  outputs.set(index, { clip, alpha });
}

export const outputFunctions = {
  getOutputs: (): Map<number, Output> => new Map(outputs),
  getOutput(index = 0): Output {
    const output = outputs.get(index);
    if (!output) throw new UserError(`getOutput: output ${index} has not been set.`);
    return output;
  },
  clearOutput: (index = 0): void => void outputs.delete(index),
  clearOutputs: (): void => outputs.clear(),
};
