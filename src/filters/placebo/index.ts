export { deband } from './deband/deband.ts';
export { resample } from './resample/resample.ts';
export { shader } from './shader/shader.ts';
export { tonemap } from './tonemap/tonemap.ts';
