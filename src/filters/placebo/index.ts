export { deband } from './deband/deband.ts';
export { resample } from './resample/resample.ts';
export { tonemap } from './tonemap/tonemap.ts';
