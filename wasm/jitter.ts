export { findEdge } from './jitter/edge';
export { compareRows } from './jitter/rows';
export { followRows } from './jitter/strips';
