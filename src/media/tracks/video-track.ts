import type { ClipInfo } from '../../engine/clip.ts';
import { type FrameProps, UNSPECIFIED } from '../../engine/props.ts';
import { invert, rational, toNanoseconds } from '../../engine/rational.ts';
import type { Timeline } from '../../engine/timeline.ts';
import type { Colour, Packet, Track, VideoSettings } from '../../matroska/model.ts';

const FIELD_ORDERS = { progressive: 0, tff: 1, bff: 6 };

function colourOf({ format, props }: ClipInfo): Colour {
  const known = (code: number) => (code === UNSPECIFIED ? undefined : code);
  const { chromaLocation: place, mastering, maxCll, maxFall } = props;
  // Matroska has no code for chroma at the bottom.
  const sited = format.subW > 0 && !place.startsWith('bottom');
  return {
    matrix: known(props.matrix),
    transfer: known(props.transfer),
    primaries: known(props.primaries),
    range: props.range && (props.range === 'full' ? 2 : 1),
    chromaSitingHorz: sited ? (place.endsWith('left') ? 1 : 2) : undefined,
    chromaSitingVert: sited ? (place.startsWith('top') ? 1 : 2) : undefined,
    mastering,
    maxCll,
    maxFall,
  };
}

/** The display size in pixels where that is exact, and else the smallest whole multiple of the ratio that is as large. */
function displaySize(width: number, height: number, { sar }: FrameProps): Partial<VideoSettings> {
  const { num, den } = rational(width * sar.num, height * sar.den);
  const scale = Math.ceil(height / den);
  return { displayWidth: num * scale, displayHeight: den * scale };
}

export type CodecFields = Pick<Track, 'codecId' | 'codecPrivate'>;

/** The video track for a clip, with every property that a player needs to show it right. */
export function videoTrack(clip: ClipInfo, { codecId, codecPrivate }: CodecFields): Track {
  const { width, height, props, timeline } = clip;
  return {
    number: 1,
    type: 'video',
    codecId,
    codecPrivate,
    defaultDuration: timeline.fps ? toNanoseconds(invert(timeline.fps)) : undefined,
    video: {
      pixelWidth: width,
      pixelHeight: height,
      ...displaySize(width, height, props),
      interlaced: props.fieldOrder === 'progressive' ? 2 : 1,
      fieldOrder: props.fieldOrder === 'progressive' ? undefined : FIELD_ORDERS[props.fieldOrder],
      colour: colourOf(clip),
      rotation: props.rotation || undefined,
    },
  };
}

/** The time and duration of a frame's packet. */
export function stampFrame(timeline: Timeline, frame: number): Pick<Packet, 'time' | 'duration'> {
  const time = toNanoseconds(timeline.time(frame));
  return { time, duration: timeline.fps ? undefined : toNanoseconds(timeline.time(frame + 1)) - time };
}
