// Makes one clip like another, so that the two can be joined: nothing is stretched, and nothing is cut off.
import type { Clip, ClipInfo } from '../engine/clip.ts';
import { replaceFormat } from '../engine/format.ts';
import { type FrameProps, isHdr, SAME_SHAPE } from '../engine/props.ts';
import { equals, toNumber } from '../engine/rational.ts';
import { deinterlace } from './fields/deinterlace/deinterlace.ts';
import { tonemap } from './placebo/tonemap/tonemap.ts';
import { rangeOf } from './resize/coding.ts';
import { completeTags, isSpecified } from './resize/colour/space.ts';
import { spline36 } from './resize/index.ts';
import { addBorders } from './std/layout/add-borders.ts';
import { flipHorizontal, flipVertical, turn180 } from './std/layout/flip.ts';
import { transpose } from './std/layout/transpose.ts';
import { retag } from './std/tags/retag.ts';
import { doubleWeave } from './std/time/double-weave.ts';
import { selectEvery } from './std/time/select-every.ts';
import { separateFields } from './std/time/separate-fields.ts';

/** Borders in steps of this keep the chroma and the fields of every format in place. */
const BORDER_STEP = 4;

const isInterlaced = ({ props }: ClipInfo): boolean => props.fieldOrder !== 'progressive';
const aspectOf = ({ width, height, props }: ClipInfo): number => (width * toNumber(props.sar)) / height;
const quarterTurns = (clip: ClipInfo, like: ClipInfo): number =>
  Math.round((clip.props.rotation - like.props.rotation) / 90) & 3;

/** The tags that a conversion would have to change. Curves and primaries that are only guessed are left alone. */
function coloursDiffer(clip: ClipInfo, like: ClipInfo): Record<'matrix' | 'transfer' | 'primaries', boolean> {
  const [own, wanted] = [clip, like].map((each) => completeTags(each, each.props));
  const isKnown = (key: 'transfer' | 'primaries') =>
    isHdr(clip.props) !== isHdr(like.props) || (isSpecified(clip.props[key]) && isSpecified(like.props[key]));
  return {
    matrix: own.matrix !== wanted.matrix,
    transfer: own.transfer !== wanted.transfer && isKnown('transfer'),
    primaries: own.primaries !== wanted.primaries && isKnown('primaries'),
  };
}

/** What keeps a clip's pictures from following another's as they are, in words. */
export function differencesOf(clip: ClipInfo, like: ClipInfo): string[] {
  const differs = {
    size: clip.width !== like.width || clip.height !== like.height,
    'pixel shape': !equals(clip.props.sar, like.props.sar),
    'pixel format': clip.format !== like.format,
    'field order': clip.props.fieldOrder !== like.props.fieldOrder,
    rotation: quarterTurns(clip, like) !== 0,
    'colour space':
      Object.values(coloursDiffer(clip, like)).includes(true) ||
      rangeOf(clip.format, clip.props.range) !== rangeOf(like.format, like.props.range),
  };
  return Object.keys(differs).filter((name) => differs[name as keyof typeof differs]);
}

function withScanOf(clip: Clip, like: ClipInfo): Clip {
  if (!isInterlaced(clip)) return clip;
  if (!isInterlaced(like) || quarterTurns(clip, like) !== 0) return deinterlace({ clip, field: -1 });
  if (clip.props.fieldOrder === like.props.fieldOrder) return clip;
  // Pairing each field with the next one instead turns the order round, and keeps every row.
  return selectEvery({
    clip: doubleWeave({ clip: separateFields({ clip }) }),
    cycle: 2,
    offsets: [1],
    modify_duration: true,
  });
}

function turned(clip: Clip, turns: number): Clip {
  if (turns % 2 === 0) return turns === 2 ? turn180({ clip }) : clip;
  const whole = spline36({ clip, format: replaceFormat(clip.format, { subW: 0, subH: 0 }) });
  return (turns === 1 ? flipVertical : flipHorizontal)({ clip: transpose({ clip: whole }) });
}

/** The border on each of two opposite sides that leaves `share` of a length between them. */
const borderFor = (length: number, share: number): number =>
  share > 1 - SAME_SHAPE
    ? 0
    : BORDER_STEP *
      Math.min(Math.round((length * (1 - share)) / 2 / BORDER_STEP), Math.floor((length / 2 - 1) / BORDER_STEP));

/** `clip` in the size, format, scan and colours of `like`, with black borders where their shapes differ, or `stretch`. */
export function conform(clip: Clip, like: ClipInfo, stretch = false): Clip {
  if (differencesOf(clip, like).length === 0) return clip;
  const upright = turned(withScanOf(clip, like), quarterTurns(clip, like));
  const toned = isHdr(upright.props) && !isHdr(like.props) ? tonemap({ clip: upright }) : upright;
  const share = stretch ? 1 : aspectOf(toned) / aspectOf(like);
  const [side, top] = [borderFor(like.width, share), borderFor(like.height, 1 / share)];
  const [own, wanted] = [toned, like].map((each) => completeTags(each, each.props));
  const differ = coloursDiffer(toned, like);
  const fitted = spline36({
    clip: toned,
    width: like.width - 2 * side,
    height: like.height - 2 * top,
    format: like.format,
    range_s: rangeOf(like.format, like.props.range),
    ...(differ.matrix && { matrix_in: own.matrix, matrix: wanted.matrix }),
    ...(differ.transfer && { transfer_in: own.transfer, transfer: wanted.transfer }),
    ...(differ.primaries && { primaries_in: own.primaries, primaries: wanted.primaries }),
    dither_type: like.format.bits < toned.format.bits ? 'ordered' : 'none',
  });
  const padded = addBorders({ clip: fitted, left: side, right: side, top, bottom: top });
  return retag(padded, ({ extra }): FrameProps => ({ ...like.props, extra }));
}
