// reweave.Denoise and reweave.Deblock: Wiener filters on overlapping 8x8 blocks of working pictures.
export { addCoarseChange } from './denoise/coarse';
export { spectra } from './denoise/dct';
export { edgeProfile } from './denoise/edges';
export { merge } from './denoise/merge';
export { shrink } from './denoise/shrink';
export { narrow } from './denoise/narrow';
