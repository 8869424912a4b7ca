// How large a recipe can be. This file has no imports, so the page can load it.

export const MAX_STEPS = 200;
/** Also for chapters. */
export const MAX_RANGES = 10_000;
export const MAX_INPUTS = 10_000;
export const MAX_COPIES = 16;
export const MAX_TRACKS = 1000;
export const MAX_SHARED_PARTS = 100;
/** In characters, for a name or a title. */
export const MAX_TEXT = 1000;
/** Of lists and objects within each other. */
export const MAX_NESTING = 16;
export const MAX_LINK_LENGTH = 2 ** 16;
export const MODEL_NAME = /\.onnx$/i;
/** In bytes, of a file that a step names. */
export const largestArgument = (name: string): number => (MODEL_NAME.test(name) ? 2 ** 29 : 2 ** 26);
/** In milliseconds, either way. */
export const MAX_DELAY = 2 ** 32;
