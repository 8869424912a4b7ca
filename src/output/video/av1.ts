// Stores what a browser's AV1 encoder gives as Matroska and MP4 want it.
import { SEQUENCE_HEADER, unitsOf } from '../../media/bitstream/av1.ts';

const TEMPORAL_DELIMITER = 2;
const MARKER_AND_VERSION = 0x81;
const SUBSAMPLED_420 = 0b1100;

export function withoutDelimiter(data: Uint8Array): Uint8Array {
  const [first] = unitsOf(data);
  return first?.type === TEMPORAL_DELIMITER ? data.subarray(first.bytes.length) : data;
}

/** The av1C record for 8-bit 4:2:0, from the first packet and a codec string such as `av01.0.08M.08`. */
export function av1Configuration(keyframe: Uint8Array, codec: string): Uint8Array {
  const level = parseInt(codec.split('.')[2], 10);
  const header = [...unitsOf(keyframe)].find(({ type }) => type === SEQUENCE_HEADER);
  return Uint8Array.of(MARKER_AND_VERSION, level, SUBSAMPLED_420, 0, ...(header?.bytes ?? []));
}
