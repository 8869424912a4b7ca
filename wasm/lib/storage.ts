// How a plane holds its samples. The numbers are those of src/filters/resize/coding.ts.
export const BYTE = 0;
export const WORD = 1;
export const SIGNED_WORD = 2;
export const HALF = 3;
export const FLOAT = 4;
