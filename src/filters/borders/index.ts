export { cropBorders } from './crop-borders.ts';
export { fillBorders } from './fill-borders.ts';
