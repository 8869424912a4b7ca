// Learns what a stream's pictures are like, from its first one and from the container.
import { compare, ONE, type Rational, toNumber, ZERO } from '../engine/rational.ts';
import type { Shape } from '../engine/format.ts';
import {
  type ChromaLocation,
  type FieldOrder,
  type FrameProps,
  type MasteringDisplay,
  UNSPECIFIED,
} from '../engine/props.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import { describeAv1 } from './bitstream/av1.ts';
import { fieldOrderOf } from './bitstream/parser.ts';
import type { Period } from './changes.ts';
import { FfmpegError } from './ffmpeg/run.ts';
import { INPUT, parseRatio, type ProbedFrame, type ProbedPicture, probeJson, type SideData } from './ffprobe.ts';
import { type Entry, entryOf } from './index/video-index.ts';
import { noPicture } from './messages.ts';
import { nutStream } from './nut.ts';
import { codecOf, codedFrames, dataOf, type Indexed } from './packets.ts';
import { conversionOf } from './pixel-formats.ts';

export interface Look extends Shape {
  readonly props: FrameProps;
  /** See `Conversion`. */
  readonly steps: readonly string[];
  /** The pixel aspect that the pictures themselves give. */
  readonly codedSar?: Rational;
}

/** FFmpeg's names at their ITU-T H.273 code points. */
const codePoints = (names: string) => (name: string | undefined) => {
  const code = names.split(' ').indexOf(name ?? '');
  return code < 0 ? UNSPECIFIED : code;
};
const matrixOf = codePoints(
  'gbr bt709 - - fcc bt470bg smpte170m smpte240m ycgco bt2020nc bt2020c smpte2085 chroma-derived-nc chroma-derived-c ictcp',
);
const primariesOf = codePoints(
  '- bt709 - - bt470m bt470bg smpte170m smpte240m film bt2020 smpte428 smpte431 smpte432 - - - - - - - - - ebu3213',
);
const transferOf = codePoints(
  '- bt709 - - bt470m bt470bg smpte170m smpte240m linear log100 log316 iec61966-2-4 bt1361e iec61966-2-1 bt2020-10 ' +
    'bt2020-12 smpte2084 smpte428 arib-std-b67',
);

/** By the field that is coded first, which FFmpeg's own writers also mean to be shown first. */
const FIELD_ORDERS: Record<string, FieldOrder | undefined> = { tt: 'tff', tb: 'tff', bb: 'bff', bt: 'bff' };

async function firstPacket(video: Indexed, entry: Entry, signal?: AbortSignal): Promise<Uint8Array> {
  for await (const coded of codedFrames(video, entry, signal)) return dataOf(coded);
  throw noPicture(video.file);
}

export async function describeKeyframe(
  video: Indexed,
  entry: Entry,
  signal?: AbortSignal,
): Promise<ProbedFrame | undefined> {
  const { opaque, file, info, stream, index, demuxer } = video;
  if (stream.codec === 'av1') return describeAv1(await firstPacket(video, entry, signal));
  // Half a tick on, so that rounding cannot land the seek on the keyframe before.
  const seconds = (index.stamps[entry.packet] + 0.499) * toNumber(demuxer.secondsPerTick);
  const interval = entry.firstFrame > 0 ? `${seconds.toFixed(6)}%+#1` : `%+#${index.packetOf[0] + 1}`;
  const args = opaque
    ? ['-f', info.container, '-select_streams', `${stream.index}`, '-read_intervals', interval]
    : ['-f', 'nut', '-nofind_stream_info', '-flags2', '+showall'];
  const input = opaque
    ? file
    : nutStream(codecOf(video), ONE, [{ pts: 0, key: true, data: await firstPacket(video, entry, signal) }]);
  try {
    return (await probeJson({ args: [...args, '-show_frames'], files: { [INPUT]: input }, signal })).frames?.[0];
  } catch (error) {
    if (error instanceof FfmpegError) return undefined;
    throw error;
  }
}

function masteringOf(data: SideData | undefined): MasteringDisplay | undefined {
  if (!data) return undefined;
  const value = (name: string) => toNumber(parseRatio(data[name]) ?? ZERO);
  const [red, green, blue, white] = ['red', 'green', 'blue', 'white_point'].map(
    (name) => [value(`${name}_x`), value(`${name}_y`)] as const,
  );
  return { red, green, blue, white, luminanceMax: value('max_luminance'), luminanceMin: value('min_luminance') };
}

/** The first of `pictures` that knows a property decides it. */
function colourOf(pictures: readonly ProbedPicture[], isRgb: boolean) {
  const known = (name: Exclude<keyof ProbedPicture, 'width' | 'height' | 'side_data_list'>) =>
    pictures.map((picture) => picture[name]).find((value) => value && !/^(unknown|unspecified|reserved)$/.test(value));
  const sideData = (name: string) =>
    pictures.flatMap(({ side_data_list = [] }) => side_data_list).find((data) => name in data);
  const light = sideData('max_content');
  const mastering = masteringOf(sideData('max_luminance'));
  return {
    matrix: isRgb ? matrixOf('gbr') : matrixOf(known('color_space')) || UNSPECIFIED,
    primaries: primariesOf(known('color_primaries')),
    transfer: transferOf(known('color_transfer')),
    range: ({ tv: 'limited', pc: 'full' } as const)[known('color_range') ?? ''],
    chromaLocation: (known('chroma_location') ?? 'left') as ChromaLocation,
    rotation: Number(sideData('rotation')?.rotation) || 0,
    ...(mastering && { mastering }),
    ...(light && { maxCll: Number(light.max_content), maxFall: Number(light.max_average) }),
  };
}

export async function lookAt(video: Indexed, signal?: AbortSignal, entry = video.index.entries[0]): Promise<Look> {
  const { file, probed, demuxer, stream, display } = video;
  const frame = await describeKeyframe(video, entry, signal);
  if (!frame && entry.firstFrame > 0) throw noPicture(file);
  const { width, height, pix_fmt } = frame ?? probed;
  if (stream.codec === 'unknown') throw new UserError(`${file.name} has video in a codec that Reweave does not know.`);
  if (!width || !height || !pix_fmt) throw noPicture(file);
  const conversion = conversionOf(pix_fmt);
  if (!conversion) throw new UserError(`${file.name} has pixels of a kind that Reweave cannot work on (${pix_fmt}).`);

  const pictures = frame ? [frame, probed] : [probed];
  // A container that has an aspect ratio overrules the stream's, as it does in players.
  const aspects = (demuxer.framed ? [probed, ...pictures] : pictures).map((picture) => picture.sample_aspect_ratio);
  const props = {
    ...colourOf(pictures, conversion.format.family === 'rgb'),
    ...((display.rotation || display.mirrored) && { rotation: display.rotation }),
    sar: aspects.map(parseRatio).find(Boolean) ?? ONE,
    fieldOrder: frame?.interlaced_frame
      ? fieldOrderOf(true, frame.top_field_first === 1)
      : (FIELD_ORDERS[probed.field_order ?? ''] ?? 'progressive'),
  };
  return { ...conversion, width, height, props, codedSar: parseRatio(frame?.sample_aspect_ratio) };
}

/** Each costs a run of the decoder, and a stream with more is damaged. */
const MOST_LAYOUTS = 64;

const isAlike = (a: Look, b: Look) =>
  a.format === b.format && a.width === b.width && a.height === b.height && compare(a.props.sar, b.props.sar) === 0;

/** What the pictures are like from each change on. Stretches that are alike share one `Look`. */
export async function lookAtChanges(video: Indexed, first: Look, signal?: AbortSignal): Promise<Period<Look>[]> {
  const { index } = video;
  const known = new Map<string, Look | undefined>([[index.layouts[0]?.layout, first]]);
  const found = [{ frame: 0, value: first }];
  for (const { frame, layout } of index.layouts.slice(1)) {
    if (!known.has(layout) && known.size < MOST_LAYOUTS) {
      const own = entryOf(index, frame);
      const entry = index.entries[index.entries[own].firstFrame < frame ? own + 1 : own] ?? index.entries[own];
      const skipped = (error: unknown) => (isUserError(error) ? undefined : Promise.reject(error));
      known.set(layout, await lookAt(video, signal, entry).catch(skipped));
    }
    const look = known.get(layout);
    if (look) found.push({ frame, value: look });
  }
  // A container has room for one aspect. It overrules nothing if it only repeats that of some of the pictures.
  const repeats = found.some(({ value }) => value.codedSar && compare(value.codedSar, value.props.sar) === 0);
  const runs: Period<Look>[] = [];
  for (const { frame, value } of found) {
    const look = repeats && value.codedSar ? { ...value, props: { ...value.props, sar: value.codedSar } } : value;
    const shared = runs.find((run) => isAlike(run.value, look))?.value ?? look;
    if (shared !== runs.at(-1)?.value) runs.push({ frame, value: shared });
  }
  return runs;
}
