// SIMD versions of x264's busiest routines, which ffmpeg.wasm has only as plain C. Each gives the very same
// result as the one that it stands in for. They run in FFmpeg's memory, not the engine's.
export * from './x264/differences';
export * from './x264/hadamard';
export * from './x264/motion';
export * from './x264/planes';
export * from './x264/residual';
