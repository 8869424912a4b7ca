import {
  type Field,
  group,
  list,
  mapped,
  master,
  optional,
  record,
  required,
  rest,
  unlessEmpty,
} from '../ebml/fields.ts';
import { binary, flag, float, text, uid, uint } from '../ebml/values.ts';
import type {
  AudioSettings,
  Chromaticity,
  Colour,
  MasteringMetadata,
  Track,
  TrackFlags,
  TrackType,
  VideoSettings,
} from '../model.ts';
import { language } from './languages.ts';

const chromaticity = (xId: number): Field<Chromaticity | undefined> =>
  mapped<{ x?: number; y?: number }, Chromaticity | undefined>(
    group({ x: optional(xId, float), y: optional(xId + 1, float) }),
    ({ x, y }) => (x === undefined || y === undefined ? undefined : [x, y]),
    (point) => ({ x: point?.[0], y: point?.[1] }),
  );

const mastering = record<MasteringMetadata>({
  red: chromaticity(0x55d1),
  green: chromaticity(0x55d3),
  blue: chromaticity(0x55d5),
  white: chromaticity(0x55d7),
  luminanceMax: optional(0x55d9, float),
  luminanceMin: optional(0x55da, float),
});

const colour = record<Colour>({
  matrix: optional(0x55b1, uint),
  bitsPerChannel: optional(0x55b2, uint),
  chromaSitingHorz: optional(0x55b7, uint),
  chromaSitingVert: optional(0x55b8, uint),
  range: optional(0x55b9, uint),
  transfer: optional(0x55ba, uint),
  primaries: optional(0x55bb, uint),
  maxCll: optional(0x55bc, uint),
  maxFall: optional(0x55bd, uint),
  mastering: optional(0x55d0, mastering),
  extra: rest,
});

type Crop = NonNullable<VideoSettings['crop']>;

const crop = mapped<Partial<Crop> | undefined, Crop | undefined>(
  unlessEmpty(
    group<Partial<Crop>>({
      bottom: optional(0x54aa, uint),
      top: optional(0x54bb, uint),
      left: optional(0x54cc, uint),
      right: optional(0x54dd, uint),
    }),
  ),
  (sides) => sides && { left: 0, top: 0, right: 0, bottom: 0, ...sides },
  (sides) => sides,
);

type Pose = Pick<VideoSettings, 'rotation' | 'projection'>;

const video = master(
  mapped<Omit<VideoSettings, keyof Pose> & { pose?: Pose }, VideoSettings>(
    group({
      interlaced: optional(0x9a, uint),
      fieldOrder: optional(0x9d, uint),
      stereoMode: optional(0x53b8, uint),
      pixelWidth: required(0xb0, uint, 0),
      pixelHeight: required(0xba, uint, 0),
      crop,
      displayWidth: optional(0x54b0, uint),
      displayHeight: optional(0x54ba, uint),
      displayUnit: optional(0x54b2, uint),
      colour: optional(0x55b0, colour),
      pose: optional(0x7670, record<Pose>({ rotation: optional(0x7675, float), projection: rest })),
      extra: rest,
    }),
    ({ pose, ...settings }) => ({ ...settings, ...pose }),
    (settings) => ({
      ...settings,
      pose: settings.rotation !== undefined || settings.projection ? settings : undefined,
    }),
  ),
);

const audio = record<AudioSettings>({
  sampleRate: required(0xb5, float, 8000),
  outputSampleRate: optional(0x78b5, float),
  channels: required(0x9f, uint, 1),
  bitDepth: optional(0x6264, uint),
  extra: rest,
});

const flags = group<TrackFlags>({
  enabled: optional(0xb9, flag),
  default: optional(0x88, flag),
  forced: optional(0x55aa, flag),
  hearingImpaired: optional(0x55ab, flag),
  visualImpaired: optional(0x55ac, flag),
  textDescriptions: optional(0x55ad, flag),
  original: optional(0x55ae, flag),
  commentary: optional(0x55af, flag),
});

const TYPE_CODES = { video: 1, audio: 2, subtitles: 0x11 } as const;
const METADATA_TYPE = 0x21;

function typeOf(code: number): { type: TrackType; otherType?: number } {
  const type = (['video', 'audio', 'subtitles'] as const).find((name) => TYPE_CODES[name] === code);
  return type ? { type } : { type: 'other', otherType: code };
}

type StoredTrack = Omit<Track, 'type'> & { typeCode: number; lacing?: boolean };

const track = master(
  mapped<StoredTrack, Track>(
    group({
      number: required(0xd7, uint, 0),
      uid: optional(0x73c5, uid),
      typeCode: required(0x83, uint, 0),
      flags: unlessEmpty(flags),
      lacing: optional(0x9c, flag),
      name: optional(0x536e, text),
      language: language(0x22b59c, 0x22b59d, 'en'),
      codecId: required(0x86, text, ''),
      codecPrivate: optional(0x63a2, binary),
      defaultDuration: optional(0x23e383, uint),
      codecDelay: optional(0x56aa, uint),
      seekPreRoll: optional(0x56bb, uint),
      maxBlockAdditionId: optional(0x55ee, uint),
      video: optional(0xe0, video),
      audio: optional(0xe1, audio),
      extra: rest,
    }),
    ({ typeCode, ...stored }) => {
      // Whether blocks may be laced is the writer's business.
      delete stored.lacing;
      return { ...stored, ...typeOf(typeCode) };
    },
    (entry) => ({
      ...entry,
      typeCode: entry.type === 'other' ? (entry.otherType ?? METADATA_TYPE) : TYPE_CODES[entry.type],
    }),
  ),
);

export const tracksElement = master(list(0xae, track));
