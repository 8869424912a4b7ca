// reweave.Deinterlace. docs/deinterlacing.md describes the method.
export { describeScene } from './deinterlace/describe';
export { bob, weave } from './deinterlace/fields';
export { rebuild } from './deinterlace/network';
export { keepStill } from './deinterlace/still';
