import { choice, file } from '../../../engine/params.ts';
import { NEURONS, WEIGHTS_FILE, WINDOWS } from './layout.ts';

export const weightsParam = file({
  optional: true,
  advanced: true,
  standby: WEIGHTS_FILE,
  label: 'Original weights',
  doc: "tritical's nnedi3_weights.bin, which has every window with every number of neurons. By default our own weights are used.",
});

export const qualParam = choice([1, 2], {
  default: 1,
  advanced: true,
  label: 'Networks',
  doc: 'Averaging two networks is slightly cleaner, and takes twice as long.',
});

export const etypeParam = choice([0, 1], {
  default: 0,
  advanced: true,
  label: 'Trained on',
  labels: ['Absolute error', 'Squared error'],
  doc: 'Where a network is unsure, the first picks the likeliest value and the second a softer compromise.',
});

export const pscrnParam = choice([0, 1, 2, 3, 4], {
  default: 2,
  advanced: true,
  label: 'Prescreener',
  labels: ['None (slowest)', 'Old', 'New, fastest', 'New, more careful', 'New, most careful'],
  doc: 'Saves most of the time, by giving plain cubic interpolation to the pixels that need no more.',
});

type Choice = ReturnType<typeof choice<number, { default: number; doc: string }>>;

export const nsizeParam = (initial: number): Choice =>
  choice([...WINDOWS.keys()], {
    default: initial,
    advanced: true,
    label: 'Window',
    labels: WINDOWS.map((sides) => sides.join('x')),
    doc: 'The pixels that the network sees. Wide windows join flatter lines when deinterlacing; 8x6 and 8x4 suit enlarging.',
  });

export const nnsParam = (initial: number): Choice =>
  choice([...NEURONS.keys()], {
    default: initial,
    advanced: true,
    label: 'Neurons',
    labels: NEURONS.map(String),
    doc: 'Each step is a little more accurate, and takes twice as long.',
  });
