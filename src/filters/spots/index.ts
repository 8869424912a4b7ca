export { removeDirt } from './dirt.ts';
export { fixDropouts } from './dropouts.ts';
export { deflicker } from './flicker/deflicker.ts';
export { mendDamage } from './mend-damage.ts';
