export { fixJitter } from './fix-jitter.ts';
