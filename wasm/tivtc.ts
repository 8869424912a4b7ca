// Field matching and decimation.
export { addDifferences, clear, countRuns, peakBlock } from './tivtc/blocks';
export { markCombed, markUnderChroma } from './tivtc/combing';
export { flagGaps, flagLoneGaps, gradeGaps, weighFields } from './tivtc/compare';
export { interpolate } from './tivtc/interpolate';
export { markChanged, markMoving, markOverLuma, mergeMoving, widenSpan } from './tivtc/motion';

const CRC_POLYNOMIAL: u32 = 0xedb88320;

/** Carries a CRC-32 on over the rows of a plane, with no final inversion. */
export function checksum(crc: u32, source: usize, stride: usize, bytes: i32, rows: i32): u32 {
  for (let y = 0; y < rows; y++, source += stride) {
    for (let x = 0; x < bytes; x++) {
      crc ^= load<u8>(source + x);
      for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (CRC_POLYNOMIAL & -(crc & 1));
    }
  }
  return crc;
}
