import { toNumber } from '../engine/rational.ts';
import { sum } from '../engine/statistics.ts';
import { blankStretchesOf, type Screen } from '../filters/blank-stretches.ts';
import { listed } from '../platform/words.ts';
import type { Frames, PictureKind } from './finding.ts';

const SCREEN_NAMES: Record<Screen, string> = { blue: 'a blue screen', black: 'black', snow: 'snow' };

function inWords(seconds: number): string {
  const [unit, count] = seconds < 120 ? ['second', seconds] : ['minute', seconds / 60];
  return new Intl.NumberFormat('en', { style: 'unit', unit, unitDisplay: 'long' }).format(
    Math.max(1, Math.round(count)),
  );
}

export const blank: PictureKind = {
  kind: 'blank',
  everyFrame: true,
  neverSure: true,
  async examine({ clip }, context) {
    const stretches = await blankStretchesOf(clip).read(context);
    if (stretches.length === 0) return undefined;
    const frames = stretches.map(({ first, last }): Frames => [first, last]);
    const lengths = frames.map(
      ([first, last]) => toNumber(clip.timeline.time(last + 1)) - toNumber(clip.timeline.time(first)),
    );
    const [first, last] = frames[lengths.indexOf(Math.max(...lengths))];
    const screens = listed([...new Set(stretches.map(({ screen }) => SCREEN_NAMES[screen]))], 'or');
    // Black may have a voice over it.
    const found = { sure: false, frame: (first + last) >> 1 };
    if (last - first + 1 === clip.numFrames) {
      return { ...found, title: 'No picture', summary: `The whole video shows only ${screens}.`, places: frames };
    }
    return {
      ...found,
      title: stretches.length === 1 ? 'A blank stretch' : `${stretches.length} blank stretches`,
      summary: `For ${inWords(sum(lengths))} there is only ${screens}, as where nothing was recorded. The fix cuts that out, with its sound.`,
      cuts: frames,
    };
  },
};
