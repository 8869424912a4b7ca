// Of filters that match a search alike, the first is offered first.
export { autoDenoise } from './denoise.ts';
export { bilateral } from './bilateral.ts';
export { basic, denoise, final } from './bm3d.ts';
export { deblock } from './deblock.ts';
export { degrain } from './degrain.ts';
