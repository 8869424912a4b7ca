import type { Clip } from '../../engine/clip.ts';
import type { VideoFormat } from '../../engine/format.ts';
import type { FrameProps } from '../../engine/props.ts';
import { toNumber } from '../../engine/rational.ts';
import { PRESETS, VIDEO_CODECS } from '../../project/codecs.ts';
import { type EncodeJob, nominalRate } from './encoding.ts';

/** libvpx's `cpu-used` for each of x264's preset names. */
const VP9_SPEEDS = [8, 7, 6, 5, 5, 4, 3, 2, 1, 0];
/** The threaded core hangs if asked for more threads than its pool of 32. */
const MOST_X265_THREADS = 16;

/** FFmpeg's name for a format. */
export function pixelFormatName({ family, name, bits }: VideoFormat): string {
  const layout = family === 'gray' ? 'gray' : family === 'rgb' ? 'gbrp' : name.slice(0, 7).toLowerCase();
  return bits === 8 ? layout : `${layout}${bits}le`;
}

/** HDR10 metadata in x265's syntax. */
function hdrParameters({ mastering, maxCll, maxFall }: FrameProps): string[] {
  const light = maxCll || maxFall ? [`max-cll=${maxCll ?? 0},${maxFall ?? 0}`] : [];
  if (!mastering) return light;
  const pair = (values: readonly number[], unit: number) =>
    `(${values.map((value) => Math.round(value * unit)).join()})`;
  const [green, blue, red, white] = [mastering.green, mastering.blue, mastering.red, mastering.white].map((xy) =>
    pair(xy, 50_000),
  );
  return [
    `master-display=G${green}B${blue}R${red}WP${white}L${pair([mastering.luminanceMax, mastering.luminanceMin], 10_000)}`,
    ...light,
  ];
}

function codecArguments({ clip, encoding, threads }: EncodeJob): string[] {
  const { props } = clip;
  const options = VIDEO_CODECS[encoding.codec];
  const crf = encoding.crf ?? options.crf?.default ?? 0;
  const preset = encoding.preset ?? options.preset?.default ?? 'medium';
  const interlaced = props.fieldOrder !== 'progressive';
  const x26x = ['-crf', String(crf), '-preset', preset, '-forced-idr', '1'];
  switch (encoding.codec) {
    case 'x264':
      return [
        '-c:v',
        'libx264',
        ...x26x,
        ...(interlaced ? ['-flags', '+ildct+ilme'] : []),
        '-x264-params',
        `stitchable=1${props.fieldOrder === 'bff' ? ':bff=1' : ''}`,
      ];
    case 'x265': {
      const pools = `pools=${Math.min(threads, MOST_X265_THREADS)}:frame-threads=1:open-gop=0:log-level=error`;
      return ['-c:v', 'libx265', ...x26x, '-x265-params', [pools, ...hdrParameters(props)].join(':')];
    }
    case 'vp9':
      return [
        '-c:v',
        'libvpx-vp9',
        '-crf',
        String(Math.round(crf)),
        '-b:v',
        '0',
        '-cpu-used',
        String(VP9_SPEEDS[PRESETS.indexOf(preset)]),
      ];
    case 'prores':
      return [
        '-c:v',
        'prores_ks',
        '-profile:v',
        encoding.profile ?? 'hq',
        '-vendor',
        'apl0',
        ...(interlaced ? ['-flags', '+ildct'] : []),
      ];
    default: {
      // Version 3 has checksums, and slices that need a few pixels each.
      const sliced = Math.min(clip.width, clip.height) >= 16 ? ['-level', '3', '-slicecrc', '1'] : [];
      return ['-c:v', 'ffv1', '-g', '1', ...sliced];
    }
  }
}

/** Tags for the bitstream. Players that trust it over the container must find the same in both. */
function tagArguments({ props }: Clip): string[] {
  const field = props.fieldOrder === 'progressive' ? 'prog' : props.fieldOrder;
  const colour = `color_primaries=${props.primaries}:color_trc=${props.transfer}:colorspace=${props.matrix}`;
  return [
    ...[
      '-vf',
      `setsar=${props.sar.num}/${props.sar.den}:max=65535,setparams=field_mode=${field}:range=${props.range ?? 'unknown'}:${colour}`,
    ],
    ...['-chroma_sample_location', props.chromaLocation],
  ];
}

export function ffmpegArguments(job: EncodeJob): string[] {
  const { clip, keyframes } = job;
  const rate = nominalRate(clip);
  const times = keyframes.map((frame) => (frame / toNumber(rate)).toFixed(6));
  return [
    ...['-filter_threads', '1', '-threads', '1', '-f', 'rawvideo', '-pix_fmt', pixelFormatName(clip.format)],
    ...[
      '-video_size',
      `${clip.width}x${clip.height}`,
      '-r',
      `${rate.num}/${rate.den}`,
      '-nofind_stream_info',
      '-i',
      '/in',
    ],
    ...tagArguments(clip),
    ...(job.codecArguments ?? codecArguments(job)),
    // The plus forbids a silent conversion. FFV1 alone takes RGB, and wants it packed if it has 8 bits.
    ...['-pix_fmt', clip.format.name === 'RGB24' ? 'bgr0' : `+${pixelFormatName(clip.format)}`],
    ...(times.length > 0 ? ['-force_key_frames', times.join()] : []),
    ...['-threads', '1', '-vsync', 'passthrough'],
  ];
}
