import { clip, defineFilter, float, RGB, wgslKernel } from 'reweave/plugin';

const darken = wgslKernel('scanlines.wgsl', 'darken');

export const scanlines = defineFilter({
  id: 'retro.Scanlines',
  title: 'Add scanlines',
  summary: 'Darkens every other row, as a picture tube does.',
  group: 'Colour',
  params: {
    clip: clip(),
    depth: float({ default: 0.5, min: 0, max: 1, doc: 'How much darker those rows are.' }),
  },
  create: ({ clip, depth }) =>
    darken({ clips: clip, planes: clip.format.colorFamily === RGB ? [0, 1, 2] : [0], args: [depth] }),
});
