import type { Clip } from '../engine/clip.ts';
import { UserError } from '../platform/errors.ts';
import { applyTrims } from '../project/graph.ts';
import { resolveRanges } from '../project/ranges.ts';
import { changesPictures, videoCodecOf } from '../project/settings.ts';
import type { ExportJob, Warn } from './job.ts';
import { convertTo, encoderFormat } from './video/encoder-format.ts';
import type { VideoEncoding } from './video/encoding.ts';
import { type Range, snapToKeyframes } from './video/snap.ts';
import { browserEncoderConfig, isBrowserCodec } from './video/webcodecs-config.ts';
import { y4mFormat } from './y4m.ts';

export type VideoPlan = { readonly clip: Clip } & (
  | { readonly kind: 'encode'; readonly encoding: VideoEncoding }
  /** `ranges` are the recipe's trims, moved to keyframes. */
  | { readonly kind: 'copy'; readonly ranges: readonly Range[] }
  | { readonly kind: 'raw' }
);

export type EncodePlan = Extract<VideoPlan, { kind: 'encode' }>;

/** FFmpeg's names of the codecs that MP4 can hold. */
const MP4_VIDEO = ['h264', 'hevc', 'vp9', 'av1', 'mpeg2video', 'mpeg1video', 'mpeg4', 'mjpeg'];
const LISTED_RANGES = 6;

function planCopy({ recipe, source, container }: ExportJob, warn: Warn): VideoPlan {
  if (changesPictures(recipe) || recipe.source?.applyPulldown) {
    throw new UserError('Copied video cannot be filtered, so choose another video codec or remove the steps.');
  }
  if (container === 'mp4' && !MP4_VIDEO.includes(source.codec.name)) {
    throw new UserError(
      `MP4 cannot hold the ${source.codec.name} video of ${source.file.name}; export an MKV, or choose x264.`,
    );
  }
  const { clip, keyframes } = source;
  const asked: Range[] = resolveRanges(recipe.trims?.length ? recipe.trims : [[0, null]], clip.numFrames);
  const ranges = snapToKeyframes(asked, keyframes, clip.numFrames);
  if (String(ranges) !== String(asked)) {
    const listed = ranges.slice(0, LISTED_RANGES).map((range) => range.join(' to '));
    warn(
      `Copied video is cut at keyframes, so it keeps frames ${listed.join(', ')}${ranges.length > LISTED_RANGES ? ' and more' : ''}.`,
    );
  }
  if (source.hiddenFrames > 0) {
    warn(
      `${source.file.name} has ${source.hiddenFrames} hidden frames that its other frames need, and a copy may flash them. Re-encoding leaves them out.`,
    );
  }
  return { kind: 'copy', ranges, clip: applyTrims(clip, ranges) };
}

export async function planVideo(job: ExportJob, warn: Warn): Promise<VideoPlan> {
  const { recipe, container } = job;
  const { output } = job.graph;
  const codec = videoCodecOf(recipe);
  if (container === 'y4m') {
    if (Object.keys(recipe.video ?? {}).length > 0)
      warn("Y4M is uncompressed, so the recipe's video settings do not apply.");
    if (!output.timeline.fps) warn('Y4M has one frame rate, so it gets the average of this variable one.');
    return { kind: 'raw', clip: convertTo(output, y4mFormat(output.format)) };
  }
  if (codec === 'copy') return planCopy(job, warn);
  if (container === 'mp4' && (codec === 'ffv1' || codec === 'prores')) {
    throw new UserError(`MP4 cannot hold ${codec}; export an MKV instead.`);
  }
  const encoding = { ...recipe.video, codec };
  const clip = convertTo(output, encoderFormat(output, encoding));
  if (isBrowserCodec(codec)) await browserEncoderConfig(clip, encoding);
  if (codec !== 'prores' && output.format.subW > 0 && clip.format.subW === 0) {
    warn(
      `At ${clip.width}x${clip.height} the video must be stored as 4:4:4, which few TVs play. Cropping to a multiple of 4 avoids that.`,
    );
  }
  if (clip.format.bits === 8 && output.format.bits > 8 && encoding.bits === undefined) {
    warn(`${codec} has 8 bits here, so the ${output.format.bits}-bit picture is dithered. x264 and x265 can keep 10.`);
  }
  return { kind: 'encode', encoding, clip };
}
