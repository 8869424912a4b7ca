export { upscale } from './upscale.ts';
