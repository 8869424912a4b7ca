export { downmix, invert, oneChannel, swapChannels } from './channels.ts';
export { fade, gain, mute } from './gain.ts';
export { compress, loudness } from './loudness.ts';
export { declick } from './repair/declick.ts';
export { declip } from './repair/declip.ts';
export { dehiss } from './repair/dehiss.ts';
export { dehum } from './repair/dehum.ts';
export { keepPitch, resample, sync } from './time.ts';
export { highPass, lowPass, tone } from './tone.ts';
