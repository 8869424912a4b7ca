export { crop } from './crop.ts';
export { splice } from './splice.ts';
export { trim } from './trim.ts';
