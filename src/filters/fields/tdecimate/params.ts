import type { Arguments } from '../../../engine/define-filter.ts';
import { bool, choice, clip, file, float, int, INTEGER, noEffect, text } from '../../../engine/params.ts';
import { BLOCK_RANGE } from '../block-grid.ts';

export const TDECIMATE_PARAMS = {
  clip: clip({ accepts: INTEGER }),
  mode: choice([0, 1, 2, 7, 3, 5, 4], {
    default: 0,
    label: 'Material',
    labels: [
      'Live action',
      'Animation',
      'Uneven repeats, to any rate',
      'Even repeats, to any rate',
      'Film and video',
      'Film and video, as a second pass',
      'Any: only measure it',
    ],
    doc: 'Live action drops the frame most like the one before it. Animation shortens the longest run of held frames. Modes 2 and 7 go by rate, and 3 and 5 keep stretches of video whole.',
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
  rate: float({
    default: 23.976,
    min: 0.1,
    max: 1000,
    unit: 'fps',
    advanced: true,
    doc: 'For modes 2 and 7: the frame rate to come down to.',
  }),
  maxndl: int({
    optional: true,
    min: 1,
    max: 200,
    advanced: true,
    doc: 'For modes 2 and 7: the longest run of frames with no duplicate. More lets the picture stray further from the sound.',
  }),
  m2PA: bool({
    default: false,
    advanced: true,
    doc: 'For modes 2 and 7: reads the whole clip first and plans it at once, not 100 frames at a time.',
  }),
  vfrDec: choice([0, 1], {
    default: 1,
    advanced: true,
    labels: ['Live action', 'Animation'],
    doc: 'For modes 3 and 5: whether film is treated as in mode 0 or mode 1.',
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
    doc: 'For animation: a frame that differs by no more than this is a duplicate. 1.1 by default, or 1.4 without chroma. For mode 7 likewise, with 0.4 or 0.5.',
  }),
  vidThresh: float({
    optional: true,
    min: 0,
    max: 100,
    unit: '%',
    advanced: true,
    doc: 'For hybrid: the differences point to video if all in a cycle exceed this. The default is that of dupThresh. For mode 7: a frame that differs by more is new, 3.5 or 4 by default.',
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
  conCycleTP: int({
    optional: true,
    min: 1,
    advanced: true,
    doc: 'Takes the place of conCycle in mode 5. By default 1 if vidDetect is 3, and else 2.',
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
  output: text({
    optional: true,
    advanced: true,
    doc: "The name of a text file to write after the export, with every frame's differences.",
  }),
  input: file({ optional: true, advanced: true, doc: 'An earlier output file, whose differences are used again.' }),
  tfmIn: file({ optional: true, advanced: true, doc: "TFM's output file, whose matches take the place of hints." }),
  batch: bool({ default: false, advanced: true, doc: 'Accept an input file that was made from another clip.' }),
  mkvOut: text({
    optional: true,
    advanced: true,
    doc: "The name of a timecodes file to write after the export. The export has the frames' times without it.",
  }),
  tcfv1: bool({ default: true, advanced: true, doc: 'Write mkvOut in format v1, and not v2.' }),
  clip2: clip({
    optional: true,
    advanced: true,
    doc: 'A clip of the same length to take the frames from, while the first is only measured.',
  }),
  display: bool({ default: false, advanced: true, doc: "Write the cycle's differences and drops on each frame." }),
  opt: noEffect(),
};

export type TDecimateArguments = Arguments<typeof TDECIMATE_PARAMS>;

/** Modes 3 and 5 are the original's ways to a variable frame rate, for which `hybrid` alone is enough here. */
export const isVfrMode = ({ mode }: TDecimateArguments): boolean => mode === 3 || mode === 5;

export const goesByRate = ({ mode }: TDecimateArguments): boolean => mode === 2 || mode === 7;
