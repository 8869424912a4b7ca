export { fillClicks, findClicks, predictionErrors } from './sound/clicks';
export { countLevels, declip } from './sound/clipping';
export { dehiss, powerSpectra, sumRows } from './sound/hiss';
export { subtractChange, subtractWave } from './sound/hum';
