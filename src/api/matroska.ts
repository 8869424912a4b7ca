// The package's entry point `reweave/matroska`.
export { interleave } from '../matroska/interleave.ts';
export type * from '../matroska/model.ts';
export { isMatroska, type MatroskaFile, openMatroska } from '../matroska/reader.ts';
export { MatroskaWriter, writeMatroska, type WriterOptions } from '../matroska/writer.ts';
export * from './files.ts';
