// Stores what a browser's H.264 encoder gives as Matroska and MP4 want it.
import { concat } from '../../matroska/bytes.ts';

/** The version, the profile, its constraints, the level and the length of lengths. */
const HEAD_BYTES = 5;

/**
 * Firefox doubles the first byte of each parameter set in its avcC record (Mozilla's bug 2031056). A sequence
 * parameter set shows it, as the profile follows that byte and none has that number. Any other record is left as it is.
 */
export function repairedRecord(record: Uint8Array): Uint8Array {
  const first = HEAD_BYTES + 3;
  if (record.length <= first + 1 || record[first] !== record[first + 1]) return record;
  const parts = [record.subarray(0, HEAD_BYTES)];
  let at = HEAD_BYTES;
  // The sequence parameter sets, whose count has five bits, then the pictures'.
  for (const countBits of [31, 255]) {
    parts.push(record.subarray(at, at + 1));
    for (let count = record[at++] & countBits; count > 0; count--) {
      const given = record.subarray(at + 2, (at += 2 + record[at] * 256 + record[at + 1]));
      const set = given[0] === given[1] ? given.subarray(1) : given;
      parts.push(Uint8Array.of(set.length >> 8, set.length), set);
    }
  }
  const repaired = concat([...parts, record.subarray(at)]);
  // It also leaves clear the reserved bits, which must be set.
  repaired[HEAD_BYTES - 1] |= 0xfc;
  repaired[HEAD_BYTES] |= 0xe0;
  return repaired;
}
