// reweave.Upscale. docs/upscaling.md describes the method.
export { hint, sizes } from './upscale/hints';
export { enlarge } from './upscale/network';
