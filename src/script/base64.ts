// Bytes cross into and out of the sandbox as text, a part at a time.
import { strFromU8, strToU8 } from 'fflate';
import { UserError } from '../platform/errors.ts';

/** As text, this fits in one message either way. */
export const PART_BYTES = 2 ** 21;

export const toBase64 = (bytes: Uint8Array): string => btoa(strFromU8(bytes, true));

export function fromBase64(text: string): Uint8Array {
  try {
    return strToU8(atob(text), true);
  } catch {
    throw new UserError('The bytes are not in base64.');
  }
}
