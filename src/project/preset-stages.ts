// The parts that presets are made of. Each looks at the source's picture, and gives the steps that it needs.
import type { ClipInfo } from '../engine/clip.ts';
import type { Size } from '../engine/format.ts';
import { isHdr } from '../engine/props.ts';
import { toNumber } from '../engine/rational.ts';
import { PRIMARIES } from '../filters/resize/colour/primaries.ts';
import { completeTags } from '../filters/resize/colour/space.ts';
import type { Step } from './schema.ts';

export interface Staged {
  readonly steps: readonly Step[];
  /** Says why there are no steps, where the user would expect some. */
  readonly note?: string;
}

export type Stage = (picture: ClipInfo) => Staged;

const HD = { long: 1920, short: 1080 };
const TO_709: Step = {
  filter: 'resize.Bicubic',
  args: {
    format: 'YUV420P8',
    matrix_s: '709',
    transfer_s: '709',
    primaries_s: '709',
    range_s: 'limited',
    dither_type: 'ordered',
  },
};
const TONE_MAP: Step = { filter: 'placebo.Tonemap', args: { format: 'YUV420P8' } };
const SQUARE_PIXELS = { _SARNum: 1 };
/** NNEDI3 has nothing to add to an enlargement smaller than this. */
const WORTH_DOUBLING = 1.2;

const isWide = (picture: ClipInfo): boolean =>
  isHdr(picture.props) || completeTags(picture, picture.props).primaries === PRIMARIES['2020'][0];
const even = (side: number): number => Math.max(2, 2 * Math.round(side / 2));
const shownSize = ({ width, height, props }: ClipInfo): Size => ({ width: width * toNumber(props.sar), height });

/** The colours that players would guess, where the picture does not name them. Not all players guess alike. */
function missingTags(picture: ClipInfo): Step['args'] {
  const { matrix, transfer, primaries } = completeTags(picture, picture.props);
  const { props } = picture;
  const isTagged = props.matrix === matrix && props.transfer === transfer && props.primaries === primaries;
  return isTagged ? undefined : { _Matrix: matrix, _Transfer: transfer, _Primaries: primaries };
}

const retag = (args: Step['args']): Step[] => (args ? [{ filter: 'std.SetFrameProps', args }] : []);

export const tagColours: Stage = (picture) => ({ steps: retag(missingTags(picture)) });

/** Float samples come from pictures and renders, which have no tape noise. */
export const calmNoise: Stage = ({ format }) => ({
  steps: format.sampleType === 'float' ? [] : [{ filter: 'reweave.Degrain' }],
});

/** Debanding needs more than 8 bits to keep the smooth slopes that it makes. */
export const cleanDrawing: Stage = ({ format }) => ({
  steps: [
    ...(format.family === 'rgb' || format.sampleType === 'float'
      ? [{ filter: 'resize.Bicubic', args: { format: 'YUV444P10', matrix_s: '709' } }]
      : []),
    { filter: 'dehalo.fine_dehalo' },
    { filter: 'aa.MAA2' },
    ...(format.family !== 'rgb' && format.bits < 10 ? [{ filter: 'vsutil.depth', args: { bitdepth: 10 } }] : []),
    { filter: 'placebo.Deband', args: { grain: 2 } },
  ],
});

/** Square pixels, SDR and 8-bit 4:2:0, which are all that phones and web sites can be trusted with. Rows are kept. */
export const playAnywhere: Stage = (picture) => {
  const [width, height] = [even(shownSize(picture).width), even(picture.height)];
  const toned = isWide(picture) ? [TONE_MAP] : [];
  const resized = width !== picture.width || height !== picture.height;
  const converts = resized || (toned.length === 0 && picture.format.name !== 'YUV420P8');
  const args = { ...(resized && { width, height }), format: 'YUV420P8', dither_type: 'ordered' };
  // Tone mapping, and a conversion from RGB, set tags of their own.
  const tags = toned.length === 0 && picture.format.family !== 'rgb' ? missingTags(picture) : undefined;
  const conversion = converts ? [{ filter: 'resize.Spline36', args }] : [];
  return { steps: [...toned, ...conversion, ...retag(resized ? { ...tags, ...SQUARE_PIXELS } : tags)] };
};

export const toSdr: Stage = (picture) =>
  isWide(picture)
    ? { steps: [TONE_MAP] }
    : { steps: [], note: 'This video is not tagged as HDR, so its colours are left alone.' };

/** The largest size of the same shape that fits in 1920x1080, or in 1080x1920 for an upright picture. */
export const toHd: Stage = (picture) => {
  const shown = shownSize(picture);
  const [long, short] = [Math.max(shown.width, shown.height), Math.min(shown.width, shown.height)];
  const scale = Math.min(HD.long / long, HD.short / short);
  if (scale <= 1) return { steps: [], note: 'This video is HD already, so its size is left alone.' };
  const size = { width: even(shown.width * scale), height: even(shown.height * scale) };
  const growth = Math.max(size.width / picture.width, size.height / picture.height);
  const enlarge: Step =
    growth < WORTH_DOUBLING
      ? { filter: 'resize.Spline36', args: size }
      : {
          filter: 'nnedi3.rpow2',
          args: { rfactor: growth > 3 ? 4 : 2, nns: 1, fwidth: size.width, fheight: size.height },
        };
  // The tags come first: they are guessed from the size, which is about to change.
  return {
    steps: [...tagColours(picture).steps, enlarge, ...(isWide(picture) ? [] : [TO_709]), ...retag(SQUARE_PIXELS)],
  };
};
