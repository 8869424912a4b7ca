import { isHdr } from '../engine/props.ts';
import { type Balance, balanceOf, pooled } from '../filters/colour/balance.ts';
import type { PictureKind } from './finding.ts';

/** Round the colour wheel from red. */
const HUES = [
  'Red',
  'Orange',
  'Yellow',
  'Green',
  'Green',
  'Green',
  'Cyan',
  'Blue',
  'Blue',
  'Purple',
  'Magenta',
  'Pink',
];
const FRAMES_OF_EACH = 3;

function hueOf([red, green, blue]: Balance['tint']): string {
  const turns = Math.atan2(Math.sqrt(3) * (green - blue), 2 * red - green - blue) / (2 * Math.PI);
  return HUES.at(Math.round(turns * HUES.length)) as string;
}

export const cast: PictureKind = {
  kind: 'cast',
  neverSure: true,
  async examine({ excerpts }, context) {
    const seen: (Balance & { frame: number })[] = [];
    for (const { clip, sourceFrame } of await excerpts()) {
      if (isHdr(clip.props)) return undefined;
      for (let part = 0.5; part < FRAMES_OF_EACH; part++) {
        const n = Math.floor((part * clip.numFrames) / FRAMES_OF_EACH);
        seen.push({ ...(await balanceOf(clip).read(context, n, 1))[0], frame: sourceFrame(n) });
      }
    }
    const whole = pooled(seen);
    const key = whole.tinted > 0.6 ? 'tinted' : whole.faded > 0.9 ? 'faded' : undefined;
    if (!key) return undefined;
    const { frame, tint } = seen.reduce((best, each) => (each[key] > best[key] ? each : best));
    const hue = hueOf(tint);
    return {
      title: key === 'tinted' ? `${hue} cast` : 'Washed out',
      summary:
        key === 'tinted'
          ? `What should be white or grey looks ${hue.toLowerCase()}. Leave it if that is how the light really was.`
          : 'Blacks look grey and whites look dull. Leave it if that is how the scene really was.',
      // Only someone who was there can tell.
      sure: false,
      frame,
      steps: [{ filter: 'reweave.FixCast' }],
    };
  },
};
