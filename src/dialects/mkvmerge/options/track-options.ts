// mkvmerge's options for one track. Those that set its header have the keys of a recipe's track entry.
import { option, type Values } from './option.ts';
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

const pair = listOf(whole(), { length: 2, expected: 'two whole numbers, as in 1,1' });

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
  language: option('--language', language),
  name: option('--track-name', anyText),
  default: option('--default-track-flag --default-track', yesOrNo),
  forced: option('--forced-display-flag --forced-track', yesOrNo),
  enabled: option('--track-enabled-flag', yesOrNo),
  hearingImpaired: option('--hearing-impaired-flag', yesOrNo),
  visualImpaired: option('--visual-impaired-flag', yesOrNo),
  textDescriptions: option('--text-descriptions-flag', yesOrNo),
  original: option('--original-flag', yesOrNo),
  commentary: option('--commentary-flag', yesOrNo),
  compression: option('--compression', oneOf('none', 'zlib')),
  sync: option('--sync -y', sync),
  defaultDuration: option('--default-duration', frameDuration),
  timestamps: option('--timestamps --timecodes', fileName),
  tags: option('--tags -t', fileName),
  charset: option('--sub-charset', anyText),
  displaySize: option(
    '--display-dimensions',
    listOf(whole(1), { separator: 'x', length: 2, expected: 'a size, as in 1024x576' }),
  ),
  aspectRatio: option('--aspect-ratio', ratio),
  aspectFactor: option('--aspect-ratio-factor', ratio),
  cropping: option('--cropping', listOf(whole(), { length: 4, expected: 'left,top,right,bottom in pixels' })),
  fieldOrder: option('--field-order', fieldOrder),
  stereoMode: option('--stereo-mode', stereoMode),
  matrix: option(
    '--color-matrix-coefficients --colour-matrix-coefficients --color-matrix --colour-matrix',
    whole(0, 255),
  ),
  bitsPerChannel: option('--color-bits-per-channel --colour-bits-per-channel', whole(0, 64)),
  chromaSubsample: option('--chroma-subsample', pair),
  cbSubsample: option('--cb-subsample', pair),
  chromaSiting: option('--chroma-siting', pair),
  range: option('--color-range --colour-range', whole(0, 3)),
  transfer: option('--color-transfer-characteristics --colour-transfer-characteristics', whole(0, 255)),
  primaries: option('--color-primaries --colour-primaries', whole(0, 255)),
  maxContentLight: option('--max-content-light', whole()),
  maxFrameLight: option('--max-frame-light', whole()),
  chromaticity: option('--chromaticity-coordinates', points(3)),
  whitePoint: option('--white-color-coordinates --white-colour-coordinates', points(1)),
  maxLuminance: option('--max-luminance', decimal()),
  minLuminance: option('--min-luminance', decimal()),
  projectionType: option('--projection-type', whole(0, 3)),
  yaw: option('--projection-pose-yaw', decimal(-180, 180)),
  pitch: option('--projection-pose-pitch', decimal(-90, 90)),
  rotation: option('--projection-pose-roll', decimal(-180, 180)),
};

export type TrackOptions = Values<typeof TRACK_OPTIONS>;
