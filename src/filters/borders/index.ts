export { fillBorders } from './fill-borders.ts';
