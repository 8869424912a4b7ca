// `npm run train`: makes NNEDI3's built-in weights. Every run gives the same file from the same pictures.
import { writeWeights } from '../lib/lesson.ts';
import { trainPredictors } from './course.ts';
import { resident } from '../lib/matrix.ts';
import { trainingPictures } from '../footage/pictures.ts';
import { flattened } from './predictor.ts';
import { trainPrescreeners } from './prescreeners.ts';
import { seeded } from '../lib/random.ts';
import { drawSamples } from './samples.ts';

const OUTPUT = 'src/filters/fields/nnedi3/weights.json';

const pictures = trainingPictures().map(resident);
const predictors = trainPredictors(drawSamples(pictures, seeded(1)));
const weights = {
  prescreeners: trainPrescreeners(pictures, predictors['8x4x32'][1]),
  ...Object.fromEntries(Object.entries(predictors).map(([name, twins]) => [name, twins.map(flattened)])),
};
writeWeights(OUTPUT, weights);
