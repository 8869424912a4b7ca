// Native FFmpeg's libplacebo filter, on Mesa's software Vulkan.
import { findSoftwareVulkan } from '../../scripts/programs.ts';
import type { Shape } from '../../src/engine/format.ts';
import { pixelFormatName } from '../../src/output/video/ffmpeg-arguments.ts';
import { samplesOf } from '../support/clips.ts';
import { ffmpeg } from '../support/tools.ts';

export const hasJudge = findSoftwareVulkan() !== undefined;

/** One frame through the filter, which keeps its format. `tags` are the options of FFmpeg's `setparams`. */
export function libplacebo(shape: Shape, raw: Uint8Array, tags: string, options: string) {
  const format = pixelFormatName(shape.format);
  // Vulkan has RGB only in packed form.
  const onDevice = shape.format.family === 'rgb' ? 'rgba64le' : format;
  const filter = `libplacebo=dithering=none:normalize_sar=0:${options}`;
  const graph = `setparams=${tags},format=${onDevice},hwupload,${filter},hwdownload,format=${onDevice},format=${format}`;
  const input = ['-f', 'rawvideo', '-pix_fmt', format, '-s', `${shape.width}x${shape.height}`, '-i', '-'];
  const args = ['-init_hw_device', 'vulkan:llvmpipe', ...input, '-vf', graph, '-f', 'rawvideo', '-'];
  return samplesOf(shape, ffmpeg(args, raw));
}
