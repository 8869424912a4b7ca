// Motion estimation and compensation, on working pictures.
export { compensate } from './motion/compensate';
export { blur, halve, widen } from './motion/picture';
export { adopt, enlarge, measure, solve } from './motion/refine';
export { search } from './motion/search';
