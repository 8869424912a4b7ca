// reweave.Deinterlace. docs/deinterlacing.md describes the method.
export { bob, weave } from './deinterlace/fields';
export { rebuild } from './deinterlace/network';
export { describeScene } from './deinterlace/scene';
export { keepStill } from './deinterlace/still';
