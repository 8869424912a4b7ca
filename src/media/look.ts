// Learns what a stream's pictures are like, from its first one and from the container.
import { ONE, toNumber, ZERO } from '../engine/rational.ts';
import type { Shape } from '../engine/format.ts';
import {
  type ChromaLocation,
  type FieldOrder,
  type FrameProps,
  type MasteringDisplay,
  UNSPECIFIED,
} from '../engine/props.ts';
import { UserError } from '../platform/errors.ts';
import { describeAv1 } from './bitstream/av1.ts';
import { fieldOrderOf } from './bitstream/parser.ts';
import { FfmpegError } from './ffmpeg/run.ts';
import { INPUT, parseRatio, type ProbedFrame, type ProbedPicture, probeJson, type SideData } from './ffprobe.ts';
import { noPicture } from './messages.ts';
import { nutStream } from './nut.ts';
import { codecOf, codedFrames, dataOf, type Indexed } from './packets.ts';
import { conversionOf } from './pixel-formats.ts';

export interface Look extends Shape {
  readonly props: FrameProps;
  /** See `Conversion`. */
  readonly steps: readonly string[];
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

async function firstPacket(video: Indexed, signal?: AbortSignal): Promise<Uint8Array> {
  for await (const coded of codedFrames(video, video.index.entries[0], signal)) return dataOf(coded);
  throw noPicture(video.file);
}

async function describeFirst(video: Indexed, signal?: AbortSignal): Promise<ProbedFrame | undefined> {
  const { opaque, file, info, stream, index } = video;
  if (stream.codec === 'av1') return describeAv1(await firstPacket(video, signal));
  const args = opaque
    ? ['-f', info.container, '-select_streams', `${stream.index}`, '-read_intervals', `%+#${index.packetOf[0] + 1}`]
    : ['-f', 'nut', '-nofind_stream_info', '-flags2', '+showall'];
  const input = opaque
    ? file
    : nutStream(codecOf(video), ONE, [{ pts: 0, key: true, data: await firstPacket(video, signal) }]);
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

export async function lookAt(video: Indexed, signal?: AbortSignal): Promise<Look> {
  const { file, probed, demuxer, stream } = video;
  const frame = await describeFirst(video, signal);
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
    ...(video.rotation && { rotation: video.rotation }),
    sar: aspects.map(parseRatio).find(Boolean) ?? ONE,
    fieldOrder: frame?.interlaced_frame
      ? fieldOrderOf(true, frame.top_field_first === 1)
      : (FIELD_ORDERS[probed.field_order ?? ''] ?? 'progressive'),
  };
  return { ...conversion, width, height, props };
}
