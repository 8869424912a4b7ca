export { aBlur } from './ablur.ts';
export { aSobel } from './asobel.ts';
export { aWarp } from './awarp.ts';
export { aWarpSharp2 } from './awarpsharp2.ts';
