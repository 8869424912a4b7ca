// The routines of x264.ts that are written for 10-bit samples too.
export * from './x264/differences';
export * from './x264/hadamard';
export * from './x264/motion';
