import { clip, defineFilter, float, int } from 'reweave/plugin';

export const glow = defineFilter({
  id: 'retro.Glow',
  title: 'Add a glow',
  summary: 'Mixes the picture with a blurred copy of itself.',
  group: 'Colour',
  params: {
    clip: clip(),
    radius: int({ default: 6, min: 1, max: 50, unit: 'px', doc: 'How far the light spreads.' }),
    amount: float({ default: 0.4, min: 0, max: 1, doc: 'How much of the blur is mixed in.' }),
  },
  create({ clip, radius, amount }) {
    const blurred = clip.std.BoxBlur({ hradius: radius, vradius: radius });
    return clip.std.Merge({ clipb: blurred, weight: amount });
  },
});
