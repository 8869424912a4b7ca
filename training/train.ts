// `npm run train`: makes NNEDI3's built-in weights. Every run gives the same file from the same pictures.
import { writeFileSync } from 'node:fs';
import { trainPredictors } from './course.ts';
import { resident } from './matrix.ts';
import { trainingPictures } from './pictures.ts';
import { flattened } from './predictor.ts';
import { trainPrescreeners } from './prescreeners.ts';
import { seeded } from './random.ts';
import { drawSamples } from './samples.ts';

const OUTPUT = 'src/filters/fields/nnedi3/weights.json';

const encode = (floats: Float32Array): string => Buffer.from(floats.buffer).toString('base64');

const pictures = trainingPictures().map(resident);
const predictors = trainPredictors(drawSamples(pictures, seeded(1)));
const weights = {
  prescreeners: trainPrescreeners(pictures, predictors['8x4x32'][1]).map(encode),
  ...Object.fromEntries(Object.entries(predictors).map(([name, twins]) => [name, twins.map(flattened).map(encode)])),
};
writeFileSync(OUTPUT, `${JSON.stringify(weights, undefined, 2)}\n`);
console.log(`Wrote ${OUTPUT}.`);
