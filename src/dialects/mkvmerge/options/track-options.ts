// Each per-track option, declared once: its names, its value, and what it does to the track's header.
import { element, readHeader } from '../../../matroska/ebml/element.ts';
import { float, uint } from '../../../matroska/ebml/values.ts';
import type { Colour, MasteringMetadata, Track, TrackFlags, VideoSettings } from '../../../matroska/model.ts';
import { type Option, option, type Values } from './option.ts';
import {
  anyText,
  decimal,
  fileName,
  frameDuration,
  language,
  listOf,
  oneOf,
  ratio,
  sync,
  type Syntax,
  whole,
  yesOrNo,
} from './syntax.ts';

interface TrackOption<T> extends Option<T> {
  /** Missing where the option changes packets or tags rather than the header. */
  apply?(track: Track, value: T): Track;
}

function header<T>(
  names: string,
  syntax: Syntax<T>,
  change: (value: T, track: Track) => Partial<Track>,
): TrackOption<T> {
  return { ...option(names, syntax), apply: (track, value) => ({ ...track, ...change(value, track) }) };
}

const flag = (names: string, key: keyof TrackFlags) =>
  header(names, yesOrNo, (value, { flags }) => ({ flags: { ...flags, [key]: value } }));

function video<T>(names: string, syntax: Syntax<T>, change: (value: T, old: VideoSettings) => Partial<VideoSettings>) {
  return header(names, syntax, (value, track) =>
    track.video ? { video: { ...track.video, ...change(value, track.video) } } : {},
  );
}

function colour<T>(names: string, syntax: Syntax<T>, change: (value: T, old: Colour) => Colour) {
  return video(names, syntax, (value, { colour: old = {} }) => ({ colour: { ...old, ...change(value, old) } }));
}

function mastering<T>(names: string, syntax: Syntax<T>, change: (value: T) => MasteringMetadata) {
  return colour(names, syntax, (value, old) => ({ mastering: { ...old.mastering, ...change(value) } }));
}

/** Sets an element that the model keeps encoded. */
const withElement = (elements: Uint8Array[] | undefined, id: number, content: Uint8Array): Uint8Array[] => [
  ...(elements ?? []).filter((old) => readHeader(old, 0)?.id !== id),
  element(id, [content]),
];

const projection = <T>(names: string, syntax: Syntax<T>, id: number, write: (value: T) => Uint8Array) =>
  video(names, syntax, (value, old) => ({ projection: withElement(old.projection, id, write(value)) }));

const pair = listOf(whole(), { length: 2, expected: 'two whole numbers, as in 1,1' });

const subsampling = (names: string, id: number) =>
  colour(names, pair, ([across, down], { extra }) => ({
    extra: withElement(withElement(extra, id, uint.write(across)), id + 1, uint.write(down)),
  }));

/** Enlarges one side, so that no detail is lost on display. */
function displayAt(aspect: number, { pixelWidth, pixelHeight }: VideoSettings): Partial<VideoSettings> {
  const wider = aspect > pixelWidth / pixelHeight;
  return {
    displayWidth: wider ? Math.round(pixelHeight * aspect) : pixelWidth,
    displayHeight: wider ? pixelHeight : Math.round(pixelWidth / aspect),
    displayUnit: undefined,
  };
}

const STEREO_MODES = `mono side_by_side_left_first top_bottom_right_first top_bottom_left_first checkerboard_right_first
  checkerboard_left_first row_interleaved_right_first row_interleaved_left_first column_interleaved_right_first
  column_interleaved_left_first anaglyph_cyan_red side_by_side_right_first anaglyph_green_magenta
  both_eyes_laced_left_first both_eyes_laced_right_first`.split(/\s+/);

const stereoMode: Syntax<number> = {
  expected: 'a number from 0 to 14, or a keyword such as side_by_side_left_first',
  parse: (text) => (STEREO_MODES.includes(text) ? STEREO_MODES.indexOf(text) : whole(0, 14).parse(text)),
  format: String,
};

const FIELD_ORDERS = ['0', '1', '2', '6', '9', '14'];

const fieldOrder: Syntax<number> = {
  expected: `one of ${FIELD_ORDERS.join(', ')}`,
  parse: (text) => (FIELD_ORDERS.includes(text) ? Number(text) : undefined),
  format: String,
};

const points = (count: number) =>
  listOf(decimal(0, 1), { length: 2 * count, expected: `${2 * count} numbers from 0 to 1` });

export const TRACK_OPTIONS = {
  language: header('--language', language, (tag) => ({ language: tag })),
  name: header('--track-name', anyText, (name) => ({ name: name || undefined })),
  default: flag('--default-track-flag --default-track', 'default'),
  forced: flag('--forced-display-flag --forced-track', 'forced'),
  enabled: flag('--track-enabled-flag', 'enabled'),
  hearingImpaired: flag('--hearing-impaired-flag', 'hearingImpaired'),
  visualImpaired: flag('--visual-impaired-flag', 'visualImpaired'),
  textDescriptions: flag('--text-descriptions-flag', 'textDescriptions'),
  original: flag('--original-flag', 'original'),
  commentary: flag('--commentary-flag', 'commentary'),
  compression: header('--compression', oneOf('none', 'zlib'), (method) => ({
    compression: method === 'zlib' ? method : undefined,
  })),
  sync: option('--sync -y', sync),
  defaultDuration: header('--default-duration', frameDuration, (duration) => ({ defaultDuration: duration })),
  timestamps: option('--timestamps --timecodes', fileName),
  tags: option('--tags -t', fileName),
  charset: option('--sub-charset', anyText),
  displaySize: video(
    '--display-dimensions',
    listOf(whole(1), { separator: 'x', length: 2, expected: 'a size, as in 1024x576' }),
    ([displayWidth, displayHeight]) => ({ displayWidth, displayHeight, displayUnit: undefined }),
  ),
  aspectRatio: video('--aspect-ratio', ratio, displayAt),
  aspectFactor: video('--aspect-ratio-factor', ratio, (factor, old) =>
    displayAt((factor * old.pixelWidth) / old.pixelHeight, old),
  ),
  cropping: video(
    '--cropping',
    listOf(whole(), { length: 4, expected: 'left,top,right,bottom in pixels' }),
    ([left, top, right, bottom]) => ({ crop: { left, top, right, bottom } }),
  ),
  fieldOrder: video('--field-order', fieldOrder, (order) => ({
    fieldOrder: order,
    interlaced: order === 0 ? 2 : order === 2 ? undefined : 1,
  })),
  stereoMode: video('--stereo-mode', stereoMode, (mode) => ({ stereoMode: mode })),
  matrix: colour(
    '--color-matrix-coefficients --colour-matrix-coefficients --color-matrix --colour-matrix',
    whole(0, 255),
    (matrix) => ({ matrix }),
  ),
  bitsPerChannel: colour('--color-bits-per-channel --colour-bits-per-channel', whole(0, 64), (bitsPerChannel) => ({
    bitsPerChannel,
  })),
  chromaSubsample: subsampling('--chroma-subsample', 0x55b3),
  cbSubsample: subsampling('--cb-subsample', 0x55b5),
  chromaSiting: colour('--chroma-siting', pair, ([chromaSitingHorz, chromaSitingVert]) => ({
    chromaSitingHorz,
    chromaSitingVert,
  })),
  range: colour('--color-range --colour-range', whole(0, 3), (range) => ({ range })),
  transfer: colour('--color-transfer-characteristics --colour-transfer-characteristics', whole(0, 255), (transfer) => ({
    transfer,
  })),
  primaries: colour('--color-primaries --colour-primaries', whole(0, 255), (primaries) => ({ primaries })),
  maxContentLight: colour('--max-content-light', whole(), (maxCll) => ({ maxCll })),
  maxFrameLight: colour('--max-frame-light', whole(), (maxFall) => ({ maxFall })),
  chromaticity: mastering('--chromaticity-coordinates', points(3), ([rx, ry, gx, gy, bx, by]) => ({
    red: [rx, ry],
    green: [gx, gy],
    blue: [bx, by],
  })),
  whitePoint: mastering('--white-color-coordinates --white-colour-coordinates', points(1), ([x, y]) => ({
    white: [x, y],
  })),
  maxLuminance: mastering('--max-luminance', decimal(), (luminanceMax) => ({ luminanceMax })),
  minLuminance: mastering('--min-luminance', decimal(), (luminanceMin) => ({ luminanceMin })),
  projectionType: projection('--projection-type', whole(0, 3), 0x7671, uint.write),
  yaw: projection('--projection-pose-yaw', decimal(-180, 180), 0x7673, float.write),
  pitch: projection('--projection-pose-pitch', decimal(-90, 90), 0x7674, float.write),
  rotation: video('--projection-pose-roll', decimal(-180, 180), (rotation) => ({ rotation })),
};

export type TrackOptions = Values<typeof TRACK_OPTIONS>;

export function applyTrackOptions(track: Track, options: TrackOptions): Track {
  let result = track;
  for (const [key, { apply }] of Object.entries<TrackOption<unknown>>(TRACK_OPTIONS)) {
    const value = options[key as keyof TrackOptions];
    if (apply && value !== undefined) result = apply(result, value);
  }
  return result;
}
