export { bwdif } from './bwdif.ts';
export { tdecimate } from './tdecimate/tdecimate.ts';
export { tfm } from './tfm/tfm.ts';
