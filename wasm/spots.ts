// Finding what is wrong in one frame only, and filling it in from the frames around.
export { fill, markRect, markSpot, markUnder, unmark } from './spots/fill';
export { resemble, track } from './spots/likeness';
export { rematch } from './spots/rematch';
export { columnMeans, unscratch } from './spots/scratches';
export { gatherSpecks } from './spots/specks';
export { gatherStreaks } from './spots/streaks';
export { relight, steadyVectors, suspect } from './spots/suspects';
