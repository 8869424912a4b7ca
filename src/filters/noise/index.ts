export { bilateral } from './bilateral.ts';
export { basic, denoise, final } from './bm3d.ts';
export { deblock } from './deblock.ts';
export { degrain } from './degrain.ts';
export { removeNoise } from './denoise.ts';
