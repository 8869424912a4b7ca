// What each of a recipe's track settings does to the track's header.
import { element, readHeader } from '../matroska/ebml/element.ts';
import { float, uint } from '../matroska/ebml/values.ts';
import { toBcp47 } from '../matroska/language.ts';
import type { Colour, MasteringMetadata, Track, TrackFlags, VideoSettings } from '../matroska/model.ts';
import type { TrackHeader } from './schema/tracks.ts';

type Change<T> = (value: T, track: Track) => Partial<Track>;

const flag =
  (key: keyof TrackFlags): Change<boolean> =>
  (value, { flags }) => ({ flags: { ...flags, [key]: value } });

function video<T>(change: (value: T, old: VideoSettings) => Partial<VideoSettings>): Change<T> {
  return (value, track) => (track.video ? { video: { ...track.video, ...change(value, track.video) } } : {});
}

function colour<T>(change: (value: T, old: Colour) => Colour): Change<T> {
  return video((value, { colour: old = {} }) => ({ colour: { ...old, ...change(value, old) } }));
}

function mastering<T>(change: (value: T) => MasteringMetadata): Change<T> {
  return colour((value, old) => ({ mastering: { ...old.mastering, ...change(value) } }));
}

/** Sets an element that the model keeps encoded. */
const withElement = (elements: Uint8Array[] | undefined, id: number, content: Uint8Array): Uint8Array[] => [
  ...(elements ?? []).filter((old) => readHeader(old, 0)?.id !== id),
  element(id, [content]),
];

const projection = (id: number, write: (value: number) => Uint8Array): Change<number> =>
  video((value, old) => ({ projection: withElement(old.projection, id, write(value)) }));

const subsampling = (id: number): Change<number[]> =>
  colour(([across, down], { extra }) => ({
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

const CHANGES: { [Key in keyof TrackHeader]-?: Change<NonNullable<TrackHeader[Key]>> } = {
  language: (code) => ({ language: toBcp47(code) }),
  name: (name) => ({ name: name || undefined }),
  default: flag('default'),
  forced: flag('forced'),
  enabled: flag('enabled'),
  hearingImpaired: flag('hearingImpaired'),
  visualImpaired: flag('visualImpaired'),
  textDescriptions: flag('textDescriptions'),
  original: flag('original'),
  commentary: flag('commentary'),
  compression: (method) => ({ compression: method === 'zlib' ? method : undefined }),
  outputSampleRate: (outputSampleRate, { audio }) => ({ audio: audio && { ...audio, outputSampleRate } }),
  displaySize: video(([displayWidth, displayHeight]) => ({ displayWidth, displayHeight, displayUnit: undefined })),
  aspectRatio: video(displayAt),
  aspectFactor: video((factor, old) => displayAt((factor * old.pixelWidth) / old.pixelHeight, old)),
  cropping: video(([left, top, right, bottom]) => ({ crop: { left, top, right, bottom } })),
  fieldOrder: video((order) => ({ fieldOrder: order, interlaced: order === 0 ? 2 : order === 2 ? undefined : 1 })),
  stereoMode: video((stereoMode) => ({ stereoMode })),
  matrix: colour((matrix) => ({ matrix })),
  bitsPerChannel: colour((bitsPerChannel) => ({ bitsPerChannel })),
  chromaSubsample: subsampling(0x55b3),
  cbSubsample: subsampling(0x55b5),
  chromaSiting: colour(([chromaSitingHorz, chromaSitingVert]) => ({ chromaSitingHorz, chromaSitingVert })),
  range: colour((range) => ({ range })),
  transfer: colour((transfer) => ({ transfer })),
  primaries: colour((primaries) => ({ primaries })),
  maxContentLight: colour((maxCll) => ({ maxCll })),
  maxFrameLight: colour((maxFall) => ({ maxFall })),
  chromaticity: mastering(([rx, ry, gx, gy, bx, by]) => ({ red: [rx, ry], green: [gx, gy], blue: [bx, by] })),
  whitePoint: mastering(([x, y]) => ({ white: [x, y] })),
  maxLuminance: mastering((luminanceMax) => ({ luminanceMax })),
  minLuminance: mastering((luminanceMin) => ({ luminanceMin })),
  projectionType: projection(0x7671, uint.write),
  yaw: projection(0x7673, float.write),
  pitch: projection(0x7674, float.write),
  rotation: video((rotation) => ({ rotation })),
};

export const HEADER_KEYS = Object.keys(CHANGES) as (keyof TrackHeader)[];

export function applyTrackHeader<T extends Track>(track: T, settings: TrackHeader): T {
  let result = track;
  for (const key of HEADER_KEYS) {
    const value = settings[key];
    if (value !== undefined) result = { ...result, ...(CHANGES[key] as Change<typeof value>)(value, result) };
  }
  return result;
}
