export { playAnywhere, tagColours, toHd } from './fit.ts';
export { rotate } from './rotate.ts';
export { setShape } from './set-shape.ts';
