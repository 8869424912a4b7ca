// Between a clip's own format and the floats from 0 to 1 that a model works on.
import { type Clip, deriveClip } from '../../engine/clip.ts';
import { formatNamed, replaceFormat, type VideoFormat } from '../../engine/format.ts';
import { UserError } from '../../platform/errors.ts';
import { joinPlanes, splitPlanes } from '../each-plane.ts';
import { rangeOf } from '../resize/coding.ts';
import { completeTags } from '../resize/colour/space.ts';
import { bicubic } from '../resize/index.ts';
import type { Behaviour } from './probe.ts';
import type { SampleType } from './tensors.ts';

/** What a model's planes stand for. */
export interface Channels {
  /** Each gives its planes in turn, from its frame `n + offset`. */
  readonly feeds: readonly { readonly clip: Clip; readonly offset: number }[];
  readonly format: VideoFormat;
  /** Where the wanted frame starts among the planes of the result. */
  readonly first: number;
}

const floatFormat = (planes: number, type: SampleType): VideoFormat =>
  formatNamed(`${planes === 3 ? 'RGB' : 'GRAY'}${type === 'fp16' ? 'H' : 'S'}`);

const asYuv = (clip: Clip): Clip => (clip.format.family === 'rgb' ? bicubic({ clip, format: 'YUV444PS' }) : clip);

const asFloats = (clip: Clip, planes: number, type: SampleType): Clip =>
  bicubic({ clip: planes === 3 ? clip : asYuv(clip), format: floatFormat(planes, type) });

/**
 * Several clips give their planes in order, as in vs-mlrt. One clip gives as many frames around the wanted one as the
 * model has room for. Of a result with several frames, the middle one is taken.
 */
export function channelsOf(name: string, clips: readonly Clip[], { layout, planes: made }: Behaviour): Channels {
  const { planes: taken, inputs, output } = layout;
  const [{ type, axes, sizes }] = inputs;
  const isSeveral = made > 1 && made === taken && clips.length === 1;
  // Where frames have an axis or an input each, the model says how many channels one has.
  const own = inputs.length > 1 || axes.includes('T') ? sizes[axes.indexOf('C')] : undefined;
  const madeEach = isSeveral && own === 1 ? 1 : made % 3 === 0 ? 3 : 1;
  if (made !== madeEach && !(isSeveral && (made / madeEach) % 2 === 1)) {
    throw new UserError(`${name} gives ${made} channels, but only luma or RGB can be used.`);
  }
  const result = { format: floatFormat(madeEach, output.type), first: ((made / madeEach - 1) / 2) * madeEach };
  if (clips.length > 1) {
    const given = clips.reduce((sum, { format }) => sum + format.numPlanes, 0);
    if (given !== taken) throw new UserError(`${name} takes ${taken} planes, but the clips have ${given}.`);
    if (clips.some(({ width, height }) => width !== clips[0].width || height !== clips[0].height)) {
      throw new UserError('the clips must all have the same size.');
    }
    return {
      ...result,
      feeds: clips.map((clip) => ({ clip: asFloats(clip, clip.format.numPlanes, type), offset: 0 })),
    };
  }
  const each = own === 1 || own === 3 ? own : taken === 1 ? 1 : madeEach;
  if (taken % each !== 0) {
    throw new UserError(
      `${name} takes ${taken} channels, which are not whole frames. Give the further planes in clips.`,
    );
  }
  const [clip, frames] = [asFloats(clips[0], each, type), taken / each];
  return {
    ...result,
    feeds: Array.from({ length: frames }, (_, index) => ({ clip, offset: index - ((frames - 1) >> 1) })),
  };
}

/** `floats` in the format, matrix and range of `source`. */
function coded(floats: Clip, source: Clip, format: VideoFormat): Clip {
  const range_s = rangeOf(source.format, source.props.range);
  const matrix = format.family === 'rgb' ? undefined : completeTags(source, source.props).matrix;
  return bicubic({ clip: floats, format, range_s, matrix });
}

/** A model's result in the format of the clip that it was made from. Where that is only luma, chroma is resized. */
export function restoreFormat(result: Clip, source: Clip): Clip {
  const { width, height } = result;
  const resized = bicubic({ clip: source, width, height });
  if (result.format.family === 'rgb') {
    // An untagged clip stays so, unless its new size would make players guess another matrix.
    const { matrix, range } = resized.props;
    const converted = coded(result, source, source.format);
    return deriveClip(converted, { props: { matrix, range } }, (n, job) => job.frame(converted, n));
  }
  const yuv = asYuv(resized);
  const luma = coded(result, yuv, replaceFormat(yuv.format, { family: 'gray' }));
  const joined = joinPlanes(yuv, [luma, ...splitPlanes(yuv).slice(1)]);
  return yuv === resized ? joined : coded(joined, source, source.format);
}
