// Field matching and decimation.
export { addDifferences, clear, countRuns, peakBlock } from './tivtc/blocks';
export { markCombed, markUnderChroma } from './tivtc/combing';
export { flagGaps, gradeGaps, weighFields } from './tivtc/compare';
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

/** Sets a rectangle to one value, and touches nothing beside it. For lettering and outlines, which are small. */
export function paint(target: usize, stride: usize, width: i32, height: i32, bits: i32, value: i32): void {
  for (let y = 0; y < height; y++, target += stride) {
    for (let x = 0; x < width; x++) {
      if (bits === 8) store<u8>(target + x, value);
      else store<u16>(target + 2 * x, value);
    }
  }
}
