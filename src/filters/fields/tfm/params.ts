import type { Arguments } from '../../../engine/define-filter.ts';
import { bool, choice, clip, file, float, int, INTEGER, noEffect, text } from '../../../engine/params.ts';
import { BLOCK_RANGE } from '../block-grid.ts';
import { measuredOrderParam } from '../measured-order.ts';

export const TFM_PARAMS = {
  clip: clip({ accepts: INTEGER }),
  order: measuredOrderParam,
  field: choice([-1, 1, 0], {
    default: -1,
    advanced: true,
    labels: ['The first field', 'Top', 'Bottom'],
    doc: 'The field of each frame that a partner is found for.',
  }),
  mode: choice([0, 1, 2, 3, 4, 5, 6, 7], {
    default: 1,
    advanced: true,
    labels: [
      'p or c',
      'p or c, then n',
      'p or c, then u',
      'p or c, then n, then u or b',
      'p, c or n',
      'p, c or n, then u or b',
      'p or c, then u, n and b',
      'p or c, for blended fields',
    ],
    doc: 'The matches to try. Those after "then" are tried while the frame is still combed. More matches mend more bad edits, and risk more jerks.',
  }),
  PP: choice([0, 1, 2, 3, 4, 5, 6, 7], {
    default: 6,
    label: 'Frames that stay combed',
    labels: [
      'Do not look for them',
      'Only mark them',
      'Blend',
      'Interpolate',
      'Follow edges',
      'Blend what moves',
      'Interpolate what moves',
      'Follow edges in what moves',
    ],
    doc: 'What to do with a frame that no match makes clean.',
  }),
  cadence: bool({
    default: false,
    label: 'Follow repeated fields',
    doc: 'Where repeated fields show the 3:2 pattern, takes the matches from it unless they are combed. That is surer in soft or slow pictures.',
  }),
  compensate: bool({
    default: false,
    label: 'Follow motion in combed frames',
    doc: 'Rebuilds the frames that stay combed with reweave.Deinterlace, which is sharper and slower than the plain methods.',
  }),
  cthresh: int({
    default: 9,
    min: -1,
    max: 255,
    advanced: true,
    doc: 'How strong combing must be to count, on the 8-bit scale. 8 to 12 suits most video; -1 counts every pixel.',
  }),
  MI: int({
    default: 80,
    min: 0,
    advanced: true,
    doc: 'A frame is combed if a block has more combed pixels than this. Lower it to catch small things that move.',
  }),
  blockx: int({ default: 16, ...BLOCK_RANGE, doc: 'The width of those blocks, a power of two.' }),
  blocky: int({ default: 16, ...BLOCK_RANGE, doc: 'The height of those blocks, a power of two.' }),
  metric: choice([0, 1], {
    default: 0,
    advanced: true,
    labels: ['Five rows', 'Three rows'],
    doc: 'The test for a combed pixel. Three rows finds more, and is fooled by more fine detail.',
  }),
  chroma: bool({ default: false, advanced: true, doc: 'Look for combing in the colour too.' }),
  mChroma: bool({
    default: true,
    advanced: true,
    doc: 'Use the colour when comparing matches. Turn off for rainbowing.',
  }),
  mthresh: int({
    default: 5,
    min: -1,
    max: 255,
    advanced: true,
    doc: 'For PP 5 to 7: a pixel moves if it changes by more than this, on the 8-bit scale.',
  }),
  y0: int({
    default: 0,
    min: 0,
    advanced: true,
    doc: 'The first row of a band to leave out of matching, such as a ticker.',
  }),
  y1: int({ default: 0, min: 0, advanced: true, doc: 'The last row of that band. Equal to y0, there is none.' }),
  scthresh: float({
    default: 12,
    min: 0,
    max: 100,
    unit: '%',
    advanced: true,
    doc: 'The change in brightness that makes a scene change. 8 to 14 suits most video.',
  }),
  ubsco: bool({ default: true, advanced: true, doc: 'Try u and b only at scene changes.' }),
  micmatching: choice([0, 1, 2, 3, 4], {
    default: 1,
    advanced: true,
    labels: ['Off', 'Any of the five', "The mode's own matches", 'Both', 'Only undo clear mistakes'],
    doc: 'Lets a match win by having far fewer combed pixels than the others.',
  }),
  mmsco: bool({ default: true, advanced: true, doc: 'Use micmatching 1 to 3 only at scene changes.' }),
  slow: choice([0, 1, 2], {
    default: 1,
    advanced: true,
    labels: ['Every pixel that differs', 'Areas that differ', 'Areas, in both fields'],
    doc: 'Where matches are compared. Later choices are slower, and surer of small movements.',
  }),
  flags: choice([4, 5, 0, 1], {
    default: 4,
    advanced: true,
    labels: ['Use unless combed', 'Use unless combed at a scene change', 'Always use', 'Ignore'],
    doc: "What to do with the matches that a source's repeat flags give, when it is opened with them applied.",
  }),
  clip2: clip({
    optional: true,
    advanced: true,
    doc: 'A deinterlaced version of the clip, at the same rate, to take the pixels of combed frames from.',
  }),
  ovr: file({
    optional: true,
    advanced: true,
    label: 'Overrides',
    doc: 'Forces matches, combing or settings on chosen frames.',
  }),
  ovrDefault: choice([0, 1, 2], {
    default: 0,
    advanced: true,
    labels: ['Test them', 'Clean', 'Combed'],
    doc: 'What frames count as when the overrides do not say.',
  }),
  input: file({ optional: true, advanced: true, doc: 'An earlier output file, whose matches are used again.' }),
  batch: bool({ default: false, advanced: true, doc: 'Accept an input file that was made from another clip.' }),
  output: text({
    optional: true,
    advanced: true,
    doc: "The name of a text file to write after the export, with every frame's match.",
  }),
  outputC: text({
    optional: true,
    advanced: true,
    doc: 'The name of a text file to write after the export, with the long runs of c matches, which are often video.',
  }),
  cNum: int({ default: 15, min: 0, advanced: true, doc: 'outputC lists the runs that have more frames than this.' }),
  micout: choice([0, 1, 2], {
    default: 0,
    advanced: true,
    labels: ['The chosen match', 'p, c and n', 'All five'],
    doc: 'The matches whose combing goes into the output file and the TFMMics property.',
  }),
  hint: bool({ default: true, advanced: true, doc: "Attach each frame's match to it, which helps TDecimate." }),
  display: bool({
    default: false,
    advanced: true,
    doc: 'Write the match on each frame, and outline its worst combing.',
  }),
  opt: noEffect(),
};

/** With the field order settled. */
export type TfmArguments = Omit<Arguments<typeof TFM_PARAMS>, 'order'> & { readonly order: -1 | 0 | 1 };
