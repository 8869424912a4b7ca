// The order in which the predictors are trained. Each grows from a smaller one, and is kept in build/training.
import { bytesOf, kept } from '../lib/lesson.ts';
import { grown, type Predictor, predictor, type PredictorLesson, train } from './predictor.ts';
import { type Random, seeded } from '../lib/random.ts';
import type { Samples } from './samples.ts';

const BATCH = 4096;

interface Stage {
  /** Window width, window height and neurons. */
  readonly name: string;
  readonly parent?: string;
  readonly steps: number;
  readonly rate: number;
}

/** These minimise the squared error, for `etype` 1. */
const STAGES: readonly Stage[] = [
  { name: '8x4x32', steps: 16_000, rate: 0.006 },
  { name: '8x6x32', parent: '8x4x32', steps: 8000, rate: 0.004 },
  { name: '8x6x64', parent: '8x6x32', steps: 8000, rate: 0.005 },
  { name: '8x6x128', parent: '8x6x64', steps: 2500, rate: 0.003 },
  { name: '16x4x32', parent: '8x4x32', steps: 6000, rate: 0.005 },
  { name: '32x4x32', parent: '16x4x32', steps: 16_000, rate: 0.005 },
  { name: '8x6x256', parent: '8x6x128', steps: 1500, rate: 0.002 },
];

/** Turns each of them into its twin for `etype` 0. */
const TOWARDS_ABSOLUTE: PredictorLesson = { steps: 250, batch: BATCH, rate: 0.001, knee: 24 };

/** Loads the checkpoint called `name` into `net`, or trains it and saves one. */
function taught(name: string, net: Predictor, samples: Samples, lesson: PredictorLesson, random: Random): Predictor {
  const { data } = net.weights;
  const checkpoint = kept(`${name}.f32`, () => {
    console.log(`${name}: ${train(net, samples, lesson, random).toFixed(2)} dB above cubic interpolation`);
    return bytesOf(data);
  });
  bytesOf(data).set(checkpoint);
  return net;
}

/** Each predictor by name, for `etype` 0 and 1. */
export function trainPredictors(samples: Samples): Record<string, Predictor[]> {
  const trained: Record<string, Predictor[]> = {};
  STAGES.forEach(({ name, parent, steps, rate }, index) => {
    const random = seeded(index);
    const [width, height, neurons] = name.split('x').map(Number);
    const shape = { width, height, neurons };
    const start = parent ? grown(trained[parent][1], shape, random) : predictor(shape, () => random.between(-0.1, 0.1));
    const squared = taught(name, start, samples, { steps, batch: BATCH, rate, knee: Infinity }, random);
    const twinRandom = seeded(-1 - index);
    trained[name] = [
      taught(`${name}-absolute`, grown(squared, shape, twinRandom), samples, TOWARDS_ABSOLUTE, twinRandom),
      squared,
    ];
  });
  return trained;
}
