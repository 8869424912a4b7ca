export { bidehalo } from './bidehalo.ts';
export { dehaloAlpha } from './dehalo-alpha.ts';
export { fineDehalo } from './fine-dehalo.ts';
export { maskedDha } from './masked-dha.ts';
