export { addGrain, addNoise } from './add-grain.ts';
export { colour } from './adjust.ts';
export { avisynthLevels, tweak } from './avisynth.ts';
export { cas } from './cas.ts';
export { fixCast } from './fix-cast.ts';
export { sharpen } from './sharpen.ts';
