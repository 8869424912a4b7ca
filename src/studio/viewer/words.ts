import type { VideoFormat } from '../../engine/format.ts';
import type { FieldOrder, FrameProps } from '../../engine/props.ts';

const PLANE_NAMES = { gray: ['Y'], yuv: ['Y', 'U', 'V'], rgb: ['R', 'G', 'B'] };

export const planeNames = (format: VideoFormat): readonly string[] => PLANE_NAMES[format.family];

export const SCAN_WORDS: Record<FieldOrder, string> = {
  progressive: 'Progressive',
  tff: 'Top field first',
  bff: 'Bottom field first',
};

// By their code points in ITU-T H.273.
const MATRIX_NAMES: Record<number, string> = {
  1: 'BT.709',
  5: 'BT.601',
  6: 'BT.601',
  7: 'SMPTE 240M',
  9: 'BT.2020',
  10: 'BT.2020',
};
const HDR_NAMES: Record<number, string> = { 16: 'HDR (PQ)', 18: 'HDR (HLG)' };

export function colourWords({ matrix, transfer, range }: FrameProps): string {
  const words = [MATRIX_NAMES[matrix], HDR_NAMES[transfer], range === 'full' && 'full range'];
  return words.filter(Boolean).join(', ') || 'Not tagged';
}

const SUBSAMPLING = /\d(?=\d*P)/g;

/** As in "8-bit 4:2:0". */
export function formatWords({ family, bits, sampleType, name }: VideoFormat): string {
  const layout = { gray: 'grey', rgb: 'RGB', yuv: name.match(SUBSAMPLING)?.join(':') }[family];
  return `${bits}-bit ${sampleType === 'float' ? 'float ' : ''}${layout}`;
}
