import { SIDES } from '../filters/borders/crop-rules.ts';
import { bordersIn, type Edges, sampleEdges } from '../filters/borders/measure.ts';
import type { PictureKind } from './finding.ts';

const FRAMES_SAMPLED = 16;
/** Borders that take less than this share of the width, and of the height, are not worth a word. */
const THINNEST = 0.005;
/** Black sides that take this much of the width are a tape's or a broadcast's. Wider bars may hold a logo or subtitles. */
const TAPE_SIDES = { from: 0.02, to: 0.08 };

const WAYS = (['crop', 'mask'] as const).map((mode) => ({
  label: mode === 'crop' ? 'Crop' : 'Cover with black',
  steps: [{ filter: 'reweave.CropBorders', args: { mode } }],
}));

export const borders: PictureKind = {
  kind: 'borders',
  async examine({ excerpts }, context) {
    const runs = await excerpts();
    const seen: Edges[][] = [];
    for (const { clip } of runs) seen.push(await sampleEdges(clip, context, Math.ceil(FRAMES_SAMPLED / runs.length)));
    const found = bordersIn(seen.flat());
    if (!found) return undefined;
    const { black, torn } = found;
    const { width, height } = runs[0].clip;
    const [across, down] = [(black.left + black.right) / width, (black.top + black.bottom) / height];
    const isBordered = Math.max(across, down) >= THINNEST;
    if (!isBordered && !torn) return undefined;

    // One dark side alone might be a door frame.
    const isSided = black.left > 0 && black.right > 0 && across >= TAPE_SIDES.from;
    const brightness = ([{ rows }]: Edges[]) => rows[rows.length >> 1].level;
    const { clip, sourceFrame } = runs[seen.indexOf(seen.reduce((a, b) => (brightness(b) > brightness(a) ? b : a)))];
    const widest = Math.max(...SIDES.map((side) => black[side]));
    const sentences = [
      isBordered && `The picture has black edges, up to ${widest} pixels wide.`,
      torn && `The last ${torn} rows are torn, where the video recorder switched from one head to the other.`,
    ];
    return {
      title: !torn ? 'Black borders' : isBordered ? 'Black borders and a torn edge' : 'Torn bottom edge',
      summary: sentences.filter(Boolean).join(' '),
      sure: Math.max(across, down) <= TAPE_SIDES.to && (isSided || (torn > 0 && isBordered)),
      frame: sourceFrame(clip.numFrames >> 1),
      steps: WAYS[0].steps,
      ways: WAYS,
      isFixedBy: (calls) => calls.some(({ id }) => /^(reweave\.CropBorders|std\.Crop(Abs|Rel)?)$/.test(id)),
    };
  },
};
