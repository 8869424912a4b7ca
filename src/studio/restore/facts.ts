import { toNumber } from '../../engine/rational.ts';
import type { StreamInfo } from '../../media/source.ts';
import { ffmpegCodecName } from '../../media/codec-names.ts';
import type { ClipSummary } from '../services/types.ts';
import { formatChannels, formatRate } from '../ui/format.ts';
import { displaySize } from '../viewer/geometry.ts';

const SHAPES = ['4:3', '16:9', '3:4', '9:16', '1:1'];
/** Standard-definition pixel aspects give a picture a few per cent wider than its nominal shape. */
const SHAPE_TOLERANCE = 0.03;

export function audioWords({ codec, channels, language }: StreamInfo): string {
  const layout = channels && formatChannels(channels);
  return [ffmpegCodecName(codec), layout, language && language !== 'und' && `(${language})`].filter(Boolean).join(' ');
}

export function pictureWords(clip: ClipSummary): string {
  const { width, height } = displaySize(clip);
  const ratioOf = (shape: string) =>
    shape
      .split(':')
      .map(Number)
      .reduce((across, down) => across / down);
  const shape = SHAPES.find((each) => Math.abs(ratioOf(each) / (width / height) - 1) < SHAPE_TOLERANCE);
  const plain = toNumber(clip.props.sar) === 1 && clip.props.rotation === 0;
  return `${clip.width} × ${clip.height}${plain ? '' : `, shown ${shape ?? `${(width / height).toFixed(2)}:1`}`}`;
}

export const rateWords = ({ fps, frames, seconds }: ClipSummary): string =>
  fps ? `${formatRate(fps)} frames/s` : `Variable, about ${Math.round(frames / seconds)} frames/s`;
