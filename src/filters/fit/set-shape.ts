import { type Clip, isClip } from '../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../engine/define-filter.ts';
import { turnsOf } from '../../engine/framing.ts';
import { choice, clip } from '../../engine/params.ts';
import { withProps } from '../../engine/props.ts';
import { nearestRational } from '../../engine/rational.ts';
import { withSameFields } from '../repair/repair.ts';
import { retag } from '../std/tags/retag.ts';

const SHAPES = ['4:3', '16:9', '3:2', '5:4', '1:1', '1.66:1', '1.85:1', '2.35:1', '2.39:1', '3:4', '9:16'] as const;

const PARAMS = {
  clip: clip(),
  shape: choice([...SHAPES, 'square'], {
    default: '4:3',
    label: 'Shape',
    labels: ['4:3, old television', '16:9, widescreen', ...SHAPES.slice(2), 'Square pixels'],
    doc: 'Width to height. If people look too thin, choose a wider one.',
  }),
  of: choice(['source', 'picture'], {
    default: 'source',
    label: 'It is the shape of',
    labels: ['The frame before any crop', 'The picture at this step'],
    doc: 'A tape is 4:3 with its borders. What is left after cropping them then keeps its proportions.',
  }),
};

/** The width to height of what `clip` shows, as it is stored, if that of `frame` is `ratio`. */
function ratioOf(clip: Clip, frame: Clip, ratio: number): number {
  const { framing, inputs } = clip;
  const [input] = inputs;
  if (clip === frame || !isClip(input)) return ratio;
  const before = ratioOf(input, frame, ratio);
  if (typeof framing === 'object') return (before * (framing.width / input.width)) / (framing.height / input.height);
  return framing === 'transposed' ? 1 / before : before;
}

function shaped({ clip, shape, of }: Arguments<typeof PARAMS>, source: Clip): Clip {
  const frame = of === 'source' ? source : clip;
  const [across, down] = shape.split(':').map(Number);
  // The shape is that of the frame as it is shown, and a phone's clip may be stored on its side.
  const isSideways = turnsOf(frame) % 2 === 1;
  const ratio = ratioOf(clip, frame, isSideways ? down / across : across / down);
  const sar = nearestRational(shape === 'square' ? 1 : (ratio * clip.height) / clip.width);
  return withSameFields(
    retag(clip, (props) => withProps(props, { sar })),
    clip,
  );
}

export const setShape = defineFilter({
  id: 'reweave.SetShape',
  title: 'Set the shape',
  summary: 'Tells players how wide to show the picture, where people look too thin or too fat. No pixel changes.',
  group: 'Borders and size',
  keywords: ['aspect ratio', 'anamorphic', 'widescreen', 'stretched', 'squashed', '4:3', '16:9', 'sar', 'dar', 'par'],
  params: PARAMS,
  create: (args) => shaped(args, args.clip),
  analyse: async (args, { footage }) => shaped(args, footage?.source ?? args.clip),
});
