// Damage that is reported, and need not be seen: by the container, by the decoder, or by a DV deck.
import { sceneChangesOf } from '../filters/scene-changes.ts';
import { hasDvBlocks, isDv, scanDvErrors } from '../media/dv-errors.ts';
import { damageRanges } from '../media/index/holes.ts';
import { counted } from '../platform/words.ts';
import type { Frames, PictureKind } from './finding.ts';

const framesIn = ([first, last]: Frames) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

export const damage: PictureKind = {
  kind: 'damage',
  everyFrame: true,
  neverSure: ({ parts = [] }) => !parts.some(({ source }) => hasDvBlocks(source)),
  async examine({ clip, parts = [] }, context) {
    // A decoder tells of errors as it meets them. Other findings share this pass over every frame.
    if (parts.some(({ source }) => !isDv(source))) await sceneChangesOf(clip).read(context);
    const onTape: { frame: number; blocks: number }[] = [];
    let reported: number[] = [];
    for (const { source, firstFrame } of parts) {
      const onProgress = (fraction: number) =>
        context.onProgress?.((firstFrame + fraction * source.clip.numFrames) / clip.numFrames);
      const errors = isDv(source) ? await scanDvErrors(source, { ...context, onProgress }) : [];
      if (hasDvBlocks(source))
        for (const { frame, blocks } of errors) onTape.push({ frame: firstFrame + frame, blocks });
      const frames = [...errors.map(({ frame }) => frame), ...source.damage.flatMap(framesIn)];
      reported = reported.concat(frames.map((frame) => firstFrame + frame));
    }
    const places = damageRanges(reported);
    if (places.length === 0) return undefined;
    const title = `Damage in ${counted(places, 'place')}`;
    if (onTape.length === 0) {
      const summary =
        'Part of the data is missing or wrong, so the picture freezes or breaks up. The timeline marks where.';
      return { title, summary, sure: false, frame: places[0][0], places };
    }
    return {
      title,
      summary: `The tape could not be read in full, so blocks of the picture are wrong in ${counted(onTape, 'frame')}. The timeline marks where, and the fix fills them from their neighbours.`,
      sure: true,
      frame: onTape.reduce((worst, each) => (each.blocks > worst.blocks ? each : worst)).frame,
      places,
      steps: [{ filter: 'reweave.MendDamage' }],
    };
  },
};
