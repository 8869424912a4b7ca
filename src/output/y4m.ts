import type { Clip } from '../engine/clip.ts';
import { replaceFormat, type VideoFormat } from '../engine/format.ts';
import { type Frame, packPlanes } from '../engine/frame.ts';
import type { OutputFile } from '../platform/files.ts';
import { losslessFormat } from './video/encoder-format.ts';
import { nominalRate } from './video/encoding.ts';

const SCANS = { progressive: 'p', tff: 't', bff: 'b' };
const SITINGS: Record<string, string> = { left: 'mpeg2', topleft: 'paldv' };
const FRAME_MARK = new TextEncoder().encode('FRAME\n');

/** Y4M has no RGB. */
export const y4mFormat = (format: VideoFormat): VideoFormat =>
  losslessFormat(format.family === 'rgb' ? replaceFormat(format, { family: 'yuv' }) : format);

function colourTag({ format, props }: Clip): string {
  if (format.family === 'gray') return format.bits === 8 ? 'mono' : `mono${format.bits}`;
  const layout = format.name.slice(3, 6);
  if (format.bits > 8) return `${layout}p${format.bits}`;
  return layout === '420' ? `420${SITINGS[props.chromaLocation] ?? 'jpeg'}` : layout;
}

function header(clip: Clip): string {
  const { fieldOrder, sar, range } = clip.props;
  const rate = clip.timeline.fps ?? nominalRate(clip);
  const fields = [
    `W${clip.width}`,
    `H${clip.height}`,
    `F${rate.num}:${rate.den}`,
    `I${SCANS[fieldOrder]}`,
    `A${sar.num}:${sar.den}`,
  ];
  return `YUV4MPEG2 ${fields.join(' ')} C${colourTag(clip)}${range ? ` XCOLORRANGE=${range.toUpperCase()}` : ''}\n`;
}

/** Writes strictly in order. */
export async function writeY4m(output: OutputFile, clip: Clip, frames: AsyncIterable<Frame>): Promise<void> {
  let offset = 0;
  const append = (bytes: Uint8Array) => output.write((offset += bytes.length) - bytes.length, bytes);
  await append(new TextEncoder().encode(header(clip)));
  for await (const { planes } of frames) {
    await append(FRAME_MARK);
    await append(packPlanes(planes));
  }
}
