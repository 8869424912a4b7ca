import { anchorOrder, type Parser } from './parser.ts';

/** The code of a B-picture, in the top three bits of a slice. */
const BIDIRECTIONAL = 0b001;

/** Sorenson Video 3. QuickTime stores its B-pictures with no times of display, so their type has to give the order. */
export function svq3Parser(): Parser {
  const nextOrder = anchorOrder();
  return {
    read(packet) {
      const lengthBytes = (packet[0] >> 5) & 3;
      const length = packet.subarray(1, 1 + lengthBytes).reduce((sum, byte) => sum * 256 + byte, 0);
      // A length of more than one byte pushes the start of the slice out to its end.
      const disposable = packet[lengthBytes > 1 ? 2 + length : 2] >> 5 === BIDIRECTIONAL;
      return { order: nextOrder(disposable), disposable, open: true };
    },
    headers: () => [],
    rate: () => undefined,
  };
}
