// The two passes of separable resampling.
export { horizontal } from './resample/horizontal';
export { vertical } from './resample/vertical';
