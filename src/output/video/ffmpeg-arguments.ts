import type { Clip } from '../../engine/clip.ts';
import type { VideoFormat } from '../../engine/format.ts';
import type { FrameProps } from '../../engine/props.ts';
import { compare, max, min, toNumber } from '../../engine/rational.ts';
import { durationOf, nearestFrame, SOURCE_NAME, toClipTime } from '../../engine/timeline.ts';
import { PRESETS, VIDEO_CODECS } from '../../project/codecs.ts';
import { encoderParams } from '../../project/encoder-params.ts';
import { type EncodeJob, nominalRate, type VideoEncoding } from './encoding.ts';
import { mostBitrateAt } from './levels.ts';

/** libvpx's `cpu-used` for each of x264's preset names. */
const VP9_SPEEDS = [8, 7, 6, 5, 5, 4, 3, 2, 1, 0];
/** The threaded core hangs if asked for more threads than its pool of 32. */
export const MOST_X265_THREADS = 16;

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

/** The zones that lie after the job's first frame, in the syntax of x264 and x265. */
function zoneParameters({ clip: { timeline }, encoding: { zones = [] }, first = 0 }: EncodeJob): string[] {
  const spans = zones.length > 0 ? timeline.spans(timeline.time(first), durationOf(timeline)) : [];
  const found = zones.flatMap(({ from, to, factor }) =>
    spans.flatMap((span) => {
      const low = max(from, min(span.sourceStart, span.sourceEnd));
      const high = min(to, max(span.sourceStart, span.sourceEnd));
      if (span.source !== SOURCE_NAME || compare(low, high) >= 0) return [];
      const ends = [low, high].map((time) => nearestFrame(timeline, toClipTime(span, time)) - first);
      return ends[0] === ends[1] ? [] : [`${Math.min(...ends)},${Math.max(...ends) - 1},b=${factor.toFixed(4)}`];
    }),
  );
  return found.length > 0 ? [`zones=${found.join('/')}`] : [];
}

function rateArguments({ codec, crf = VIDEO_CODECS[codec].crf?.default ?? 0, bitrate }: VideoEncoding): string[] {
  if (bitrate) return ['-b:v', String(Math.round(bitrate * 1000))];
  return codec === 'vp9' ? ['-crf', String(Math.round(crf)), '-b:v', '0'] : ['-crf', String(crf)];
}

/** A buffer of one second. It starts half full, as the segment before may have drained it. */
function peakParameters(kilobits?: number): string[] {
  const peak = Math.round(kilobits ?? 0);
  return peak > 0 ? [`vbv-maxrate=${peak}`, `vbv-bufsize=${peak}`, 'vbv-init=0.5'] : [];
}

function codecArguments(job: EncodeJob): string[] {
  const { clip, encoding, threads } = job;
  const { props } = clip;
  const { preset = 'medium', tune, profile, level, maxrate, keyint, params } = encoding;
  const interlaced = props.fieldOrder !== 'progressive';
  const lossy = [...rateArguments(encoding), ...(keyint ? ['-g', String(keyint)] : [])];
  const x26x = [
    ...[...lossy, '-preset', preset, '-forced-idr', '1'],
    ...(tune ? ['-tune', tune] : []),
    ...(profile ? ['-profile:v', profile] : []),
  ];
  const levelName = Number(level).toFixed(1);
  switch (encoding.codec) {
    case 'x264': {
      const own = [
        'stitchable=1',
        ...(props.fieldOrder === 'bff' ? ['bff=1'] : []),
        // x264 writes a level down without keeping to its bitrate.
        ...peakParameters(maxrate ?? mostBitrateAt('x264', Number(level))),
        ...zoneParameters(job),
        ...encoderParams('x264', params),
      ];
      return [
        ...['-c:v', 'libx264', ...x26x, ...(level ? ['-level', levelName] : [])],
        ...[...(interlaced ? ['-flags', '+ildct+ilme'] : []), '-x264-params', own.join(':')],
      ];
    }
    case 'x265': {
      const own = [
        `pools=${Math.min(threads, MOST_X265_THREADS)}:frame-threads=1:open-gop=0:log-level=error`,
        // Its list of settings is part of the track's header, which all segments must share.
        ...(encoding.varies || encoding.zones ? ['info=0'] : []),
        ...(level ? [`level-idc=${levelName}`, 'high-tier=0'] : []),
        ...[...hdrParameters(props), ...peakParameters(maxrate), ...zoneParameters(job)],
        ...encoderParams('x265', params),
      ];
      return ['-c:v', 'libx265', ...x26x, '-x265-params', own.join(':')];
    }
    case 'vp9':
      return ['-c:v', 'libvpx-vp9', ...lossy, '-cpu-used', String(VP9_SPEEDS[PRESETS.indexOf(preset)])];
    case 'prores':
      return [
        '-c:v',
        'prores_ks',
        '-profile:v',
        profile ?? 'hq',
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
