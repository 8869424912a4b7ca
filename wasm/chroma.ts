// reweave.AlignChroma. Its planes are of floats, and those of one size have one stride.
export { blur } from './chroma/blur';
export { rateBlocks, scoreShifts } from './chroma/match';
export { gatherSlopes, tighten, toFloats } from './chroma/tighten';
