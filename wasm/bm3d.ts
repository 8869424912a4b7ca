// BM3D: blocks that look alike are stacked, and the noise is taken out of each stack's 3D spectrum.
export { divide, filter } from './bm3d/filter';
export { match } from './bm3d/match';
