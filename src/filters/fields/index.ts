export { bwdif } from './bwdif.ts';
export { filmAndVideo } from './film-and-video.ts';
export { milDeinterlace } from './mil-deinterlace.ts';
export { tdecimate } from './tdecimate/tdecimate.ts';
export { tfm } from './tfm/tfm.ts';
