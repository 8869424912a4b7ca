export { crop } from './crop.ts';
export { expr } from './expr/expr.ts';
export * from './pixel/index.ts';
export { splice } from './splice.ts';
export { trim } from './trim.ts';
