// Conversions that take each pixel alone: depth, range, dither, matrix and transfer curve.
export { curve } from './colour/curve';
export { convert, diffuse } from './colour/depth';
export { mix } from './colour/matrix';
export { toRgb24 } from './colour/rgb24';
