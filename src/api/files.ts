import '../platform/dispose.ts';

export { isUserError, UserError } from '../platform/errors.ts';
export { fileFromBytes, type InputFile, type OutputFile, writeOrDiscard } from '../platform/files.ts';
export { openPath as openFile } from '../platform/node/input.ts';
export { createOutput } from '../platform/node/output.ts';
export { type CheckedOutput, readBack } from '../platform/read-back.ts';
