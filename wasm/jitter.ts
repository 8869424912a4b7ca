// reweave.FixJitter: measures how far each row is out of place, and slides it back.
export { findEdge } from './jitter/edge';
export { compareRows } from './jitter/rows';
export { slide } from './jitter/slide';
export { followRows } from './jitter/strips';
