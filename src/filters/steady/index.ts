export { alignChroma } from './align-chroma.ts';
export { fixJitter } from './fix-jitter.ts';
export { stabilise } from './stabilise.ts';
