export { addGrain } from './add-grain.ts';
export { colour } from './adjust.ts';
export { fixCast } from './fix-cast.ts';
export { sharpen } from './sharpen.ts';
