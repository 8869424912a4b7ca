export { bicubic, bilinear, gauss, lanczos, point, spline16, spline36, spline64 } from './resizers.ts';
