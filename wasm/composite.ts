export { findCarrier, fitDots, followCarrier } from './composite/measure';
export { clearLuma } from './composite/luma';
export { clearRainbows, softenRainbows } from './composite/chroma';
