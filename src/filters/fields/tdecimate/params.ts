import type { Arguments } from '../../../engine/define-filter.ts';
import { bool, choice, clip, file, float, int, INTEGER, noEffect } from '../../../engine/params.ts';
import { BLOCK_RANGE } from '../block-grid.ts';

export const TDECIMATE_PARAMS = {
  clip: clip({ accepts: INTEGER }),
  mode: choice([0, 1], {
    default: 0,
    label: 'Material',
    labels: ['Live action', 'Animation'],
    doc: 'Live action drops the frame most like the one before it. Animation shortens the longest run of held frames.',
  }),
  cycleR: int({
    default: 1,
    min: 1,
    max: 999,
    label: 'Frames to drop',
    doc: 'How many frames to drop from each cycle.',
  }),
  cycle: int({
    default: 5,
    min: 2,
    max: 1000,
    label: 'Out of every',
    doc: 'The length of a cycle. One in 5 undoes 3:2 pulldown.',
  }),
  hybrid: choice([0, 2], {
    default: 0,
    label: 'Stretches of video',
    labels: ['Treat as film', 'Keep whole, at a variable frame rate'],
    doc: 'Cycles with no duplicate can keep all their frames. That reads the whole clip first.',
  }),
  cuts: bool({
    default: false,
    label: 'Hide cadence breaks in cuts',
    doc: "Where an edit leaves a cycle with two duplicates or none, repeats or drops the frame next to the cut. It needs TFM's hints, and one frame to drop.",
  }),
  dupThresh: float({
    optional: true,
    min: 0,
    max: 100,
    unit: '%',
    advanced: true,
    doc: 'For animation: a frame that differs by no more than this is a duplicate. 1.1 by default, or 1.4 without chroma.',
  }),
  vidThresh: float({
    optional: true,
    min: 0,
    max: 100,
    unit: '%',
    advanced: true,
    doc: 'For hybrid: the differences point to video if all in a cycle exceed this. The default is that of dupThresh.',
  }),
  vidDetect: choice([0, 1, 2, 3], {
    default: 3,
    advanced: true,
    labels: ['Matches', 'Differences', 'Either', 'Both'],
    doc: 'For hybrid: what must point to video. Matches do if no clean frame repeats a field.',
  }),
  conCycle: int({
    default: 2,
    min: 1,
    advanced: true,
    doc: 'For hybrid: the fewest cycles in a row that count as video. An edit in film can make one look like it.',
  }),
  blockx: int({
    default: 32,
    ...BLOCK_RANGE,
    doc: 'The width of the blocks that differences are summed in, a power of two.',
  }),
  blocky: int({ default: 32, ...BLOCK_RANGE, doc: 'The height of those blocks, a power of two.' }),
  chroma: bool({ default: true, advanced: true, doc: 'Count differences in colour too.' }),
  nt: int({
    default: 0,
    min: 0,
    max: 255,
    advanced: true,
    doc: 'Differences up to this are noise, on the 8-bit scale. Try 1 or 2.',
  }),
  hint: bool({ default: true, advanced: true, doc: 'Use the matches that TFM attached to the frames.' }),
  ovr: file({
    optional: true,
    advanced: true,
    label: 'Overrides',
    doc: 'Forces frames to be dropped or kept, and marks film and video.',
  }),
  clip2: clip({
    optional: true,
    advanced: true,
    doc: 'A clip of the same length to take the frames from, while the first is only measured.',
  }),
  display: bool({ default: false, advanced: true, doc: "Write the cycle's differences and drops on each frame." }),
  opt: noEffect(),
};

export type TDecimateArguments = Arguments<typeof TDECIMATE_PARAMS>;
