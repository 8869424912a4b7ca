export { gain } from './gain.ts';
export { declick } from './repair/declick.ts';
export { declip } from './repair/declip.ts';
export { dehiss } from './repair/dehiss.ts';
export { dehum } from './repair/dehum.ts';
