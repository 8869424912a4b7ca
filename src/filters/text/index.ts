// VapourSynth's filters that write on the picture, for comparisons and for looking into scripts.
import { version } from '../../../package.json';
import { type Clip, deriveClip } from '../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../engine/define-filter.ts';
import { choice, clip, int, list, text } from '../../engine/params.ts';
import type { FrameProps, PropValue } from '../../engine/props.ts';
import { toNumber } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import { rangeOf } from '../resize/coding.ts';
import { nameOfCode } from '../resize/params.ts';
import { blankClip } from '../std/layout/blank-clip.ts';
import { namedProps, timeProps } from '../std/tags/named-props.ts';
import { FIELD_ORDER_LABELS, FIELD_ORDERS } from '../std/tags/retag.ts';
import { withCaption } from './caption.ts';

/** Pixels to a dot at a scale of 1, which comes nearest to the height of VapourSynth's letters. */
const DOT = 2;

const PLACING = {
  alignment: choice([7, 8, 9, 4, 5, 6, 1, 2, 3], {
    default: 7,
    label: 'Place',
    labels: ['Top left', 'Top', 'Top right', 'Left', 'Middle', 'Right', 'Bottom left', 'Bottom', 'Bottom right'],
    doc: 'Where the text goes, numbered as on a keypad.',
  }),
  scale: int({ default: 1, min: 1, max: 64, label: 'Size', doc: 'Multiplies the size of the letters.' }),
};

function lettered(
  { clip, alignment, scale }: Arguments<typeof PLACING> & { readonly clip: Clip },
  linesOf: (n: number, props: FrameProps) => readonly string[],
): Clip {
  return deriveClip(clip, {}, async (n, job) => {
    const frame = await job.frame(clip, n);
    const planes = await withCaption(job, frame, linesOf(n, frame.props), { alignment, dot: DOT * scale });
    return { planes, props: frame.props };
  });
}

export const writeText = defineFilter({
  id: 'text.Text',
  title: 'Write a label',
  summary: 'Writes plain text on every frame, in a small fixed font that has no accents.',
  group: 'Building blocks',
  params: { clip: clip(), text: text({ doc: 'What to write. Long lines are broken.' }), ...PLACING },
  create({ text, ...args }) {
    const lines = text.replaceAll('\t', ' ').split(/\r?\n/);
    return lettered(args, () => lines);
  },
});

export const frameNum = defineFilter({
  id: 'text.FrameNum',
  title: 'Write the frame number',
  summary: 'Writes its number on each frame.',
  group: 'Building blocks',
  params: { clip: clip(), ...PLACING },
  create: (args) => lettered(args, (n) => [String(n)]),
});

function shown(value: PropValue): string {
  if (typeof value === 'string') return value;
  return [value]
    .flat()
    .map((each) => Number(Number(each).toFixed(6)))
    .join(' ');
}

export const frameProps = defineFilter({
  id: 'text.FrameProps',
  title: 'Write the frame properties',
  summary: "Writes each frame's properties on it, under the names that scripts use.",
  group: 'Building blocks',
  params: {
    clip: clip(),
    props: list(text({ label: 'Names', doc: 'The properties to write, all by default.' }), { optional: true }),
    ...PLACING,
  },
  create: ({ props: chosen, ...args }) =>
    lettered(args, (n, props) => {
      const all = { ...namedProps(props), ...timeProps(args.clip, n) };
      const names = (chosen ?? Object.keys(all).sort()).filter((name) => Object.hasOwn(all, name));
      return ['Frame properties:', ...names.map((name) => `${name}: ${shown(all[name])}`)];
    }),
});

function describeClip({ width, height, format, numFrames, timeline }: Clip, props: FrameProps): string[] {
  const { fps } = timeline;
  return [
    'Clip info:',
    `Size: ${width}x${height}`,
    `Pixel shape: ${props.sar.num}:${props.sar.den}`,
    `Length: ${numFrames} frames, ${toNumber(durationOf(timeline)).toFixed(3)} s`,
    `Rate: ${fps ? `${fps.num}/${fps.den} (${toNumber(fps).toFixed(3)})` : 'variable'}`,
    `Format: ${format.name}`,
    `Matrix: ${nameOfCode('matrix', props.matrix)}`,
    `Primaries: ${nameOfCode('primaries', props.primaries)}`,
    `Transfer: ${nameOfCode('transfer', props.transfer)}`,
    `Range: ${rangeOf(format, props.range)}`,
    `Chroma location: ${props.chromaLocation}`,
    `Scan: ${FIELD_ORDER_LABELS[FIELD_ORDERS.indexOf(props.fieldOrder)]}`,
  ];
}

export const clipInfo = defineFilter({
  id: 'text.ClipInfo',
  title: 'Write the size and format',
  summary: "Writes the clip's size, length, rate, format and tags on each frame.",
  group: 'Building blocks',
  params: { clip: clip(), ...PLACING },
  create: (args) => lettered(args, (_, props) => describeClip(args.clip, props)),
});

export const coreInfo = defineFilter({
  id: 'text.CoreInfo',
  title: 'Write the version',
  summary: 'Writes which version of Reweave made the frame.',
  group: 'Building blocks',
  params: { clip: clip({ optional: true, doc: 'The video to write on. By default, a black one.' }), ...PLACING },
  create: ({ clip = blankClip({}), ...placing }) => lettered({ clip, ...placing }, () => [`Reweave ${version}`]),
});
