// Correcting colours, by hand and by measurement.
export { lookUpCube } from './grade/cube';
export { grain, streak } from './grade/grain';
export { mixFirst, mixOthers } from './grade/recolour';
export { edgeEnergy, greyShare } from './grade/survey';
