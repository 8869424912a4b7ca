import { type Clip, createClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { type ColourFamily, FORMATS, planeSize, type Shape, type Size } from '../../../engine/format.ts';
import { choice, clip, int, list, type Param } from '../../../engine/params.ts';
import type { FrameProps } from '../../../engine/props.ts';
import { leadingTimeline } from '../../../engine/timeline-edits.ts';
import { UserError } from '../../../platform/errors.ts';
import { passing } from '../../passing.ts';
import { asFamily } from '../tags/retag.ts';

/** In the order of VapourSynth's constants, which count from 1. */
const FAMILIES = ['gray', 'rgb', 'yuv'] as const;

const familyChoice = choice(FAMILIES, {
  label: 'Colour family',
  labels: ['Grey', 'RGB', 'YUV'],
  doc: 'What the planes are to mean. Grey takes one plane, the others three.',
});

/** Also takes VapourSynth's `GRAY` and its number. */
export const familyParam: Param<ColourFamily> = {
  spec: familyChoice.spec,
  parse: (value, name) =>
    familyChoice.parse(typeof value === 'string' ? value.toLowerCase() : (FAMILIES[Number(value) - 1] ?? value), name),
};

const sizeText = ({ width, height }: Size): string => `${width}x${height}`;

function shapeFor(sources: readonly Clip[], planes: readonly number[], family: ColourFamily): Shape {
  const { bits, sampleType, name } = sources[0].format;
  const odd = sources.find(({ format }) => format.bits !== bits || format.sampleType !== sampleType);
  if (odd) throw new UserError(`clips must have one depth, got ${name} and ${odd.format.name}.`);
  const sizes = sources.map((source, index) => planeSize(source, planes[index]));
  // In a tiny picture several subsamplings fit, and then the inputs' own is meant.
  const format = [...sources.map((source) => source.format).reverse(), ...FORMATS].find(
    (format) =>
      format.family === family &&
      format.bits === bits &&
      format.sampleType === sampleType &&
      sizes.every((size, plane) => sizeText(size) === sizeText(planeSize({ format, ...sizes[0] }, plane))),
  );
  if (!format)
    throw new UserError(`planes of ${sizes.map(sizeText).join(', ')} make no ${family.toUpperCase()} picture.`);
  return { format, ...sizes[0] };
}

export const shufflePlanes = defineFilter({
  id: 'std.ShufflePlanes',
  title: 'Pick or combine planes',
  summary: 'Takes one plane out as a grey clip, or builds a picture from the planes of several clips.',
  group: 'Building blocks',
  params: {
    clips: list(clip({ doc: 'The clip that each plane comes from. The last one serves for the rest.' }), {
      maxLength: 3,
    }),
    planes: list(int({ min: 0, max: 2, doc: 'Which plane to take from each clip.' }), { maxLength: 3 }),
    colorfamily: familyParam,
    prop_src: clip({
      optional: true,
      advanced: true,
      doc: 'The clip whose properties the result gets. By default, the first.',
    }),
  },
  create({ clips, planes, colorfamily, prop_src: tagged = clips[0] }) {
    const count = colorfamily === 'gray' ? 1 : 3;
    if (planes.length !== count || clips.length > count) {
      throw new UserError(`${colorfamily} needs ${count === 1 ? 'one clip and one value' : 'three values'} in planes.`);
    }
    const sources = planes.map((plane, index) => {
      const source = clips[Math.min(index, clips.length - 1)];
      if (plane < source.format.numPlanes) return source;
      throw new UserError(`planes names plane ${plane}, which ${source.format.name} does not have.`);
    });
    const timeline = leadingTimeline(sources.map((source) => source.timeline));
    // An RGB plane is full range, which in another family has to be said.
    const keepsFull = tagged.format.family === 'rgb' && colorfamily !== 'rgb';
    const retag = (props: FrameProps) =>
      asFamily(keepsFull ? { ...props, range: props.range ?? 'full' } : props, colorfamily);
    return createClip(
      { ...shapeFor(sources, planes, colorfamily), timeline, props: retag(tagged.props) },
      ...passing([...sources, tagged], async (n, job) => {
        const [{ props }, ...frames] = await Promise.all([tagged, ...sources].map((source) => job.frame(source, n)));
        return { planes: frames.map((frame, index) => frame.planes[planes[index]]), props: retag(props) };
      }),
    );
  },
});
