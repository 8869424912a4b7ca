export { playAnywhere, tagColours, toHd } from './fit.ts';
