import { clip, defineFilter, int, planes, wasmKernel } from 'reweave/plugin';

const keepBits = wasmKernel('kernels.wasm', 'keepBits');

export const posterise = defineFilter({
  id: 'retro.Posterise',
  title: 'Posterise',
  summary: 'Leaves only a few shades.',
  group: 'Colour',
  params: {
    clip: clip({ accepts: { words: '8-bit', test: (format) => format.bits === 8 } }),
    bits: int({ default: 3, min: 1, max: 8, doc: 'The bits to keep of each sample. 3 leaves 8 shades.' }),
    planes: planes(),
  },
  create: ({ clip, bits, planes }) => keepBits({ clips: clip, planes, args: [bits] }),
});
