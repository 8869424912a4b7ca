export { glow } from './glow.js';
export { posterise } from './posterise.js';
export { scanlines } from './scanlines.js';
