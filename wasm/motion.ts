// Motion estimation and compensation, on working pictures.
export { adopt } from './motion/adopt';
export { compensate } from './motion/compensate';
export { blur, halve, widen } from './motion/picture';
export { enlarge, measure, solve } from './motion/refine';
export { search } from './motion/search';
export { chain, reverse } from './motion/onward';
