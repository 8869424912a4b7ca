export { eedi3Resize } from './eedi3-resize.ts';
export { hiaa } from './hiaa.ts';
export { maa2 } from './maa2.ts';
