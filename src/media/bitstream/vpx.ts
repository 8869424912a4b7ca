// VP8 and VP9 have packets that only update a reference frame and show nothing.
import { Bits } from './bits.ts';
import { packetParser, type Picture } from './parser.ts';

export const vp8Parser = packetParser((packet) => {
  const key = (packet[0] & 0x01) === 0;
  return { key, hidden: (packet[0] & 0x10) === 0, layout: key ? String(packet.subarray(6, 10)) : undefined };
});

const SUPERFRAME_MASK = 0xe0;
const SUPERFRAME_MARKER = 0xc0;

/** A superframe bundles frames, and lists their sizes at its end between two equal marker bytes. */
function vp9Frames(packet: Uint8Array): Uint8Array[] {
  const marker = packet[packet.length - 1];
  const [count, width] = [(marker & 7) + 1, ((marker >> 3) & 3) + 1];
  const list = packet.length - 1 - count * width;
  if ((marker & SUPERFRAME_MASK) !== SUPERFRAME_MARKER || packet[list - 1] !== marker) return [packet];
  let start = 0;
  return Array.from({ length: count }, (_, index) => {
    const sizeBytes = packet.subarray(list + index * width, list + (index + 1) * width);
    return packet.subarray(start, (start += sizeBytes.reduceRight((size, byte) => size * 256 + byte, 0)));
  });
}

function readVp9Frame(frame: Uint8Array): Picture {
  const bits = new Bits(frame).skip(2);
  if (bits.read(2) === 3) bits.skip(1);
  const showsEarlierFrame = bits.flag();
  return showsEarlierFrame ? { key: false } : { key: !bits.flag(), hidden: !bits.flag() };
}

export const vp9Parser = packetParser((packet) => {
  const frames = vp9Frames(packet).map(readVp9Frame);
  const [{ key }] = frames;
  // The colours and the size of a key are in the 36 bits after its first four bytes.
  const layout = key ? `${packet.subarray(4, 8)},${packet[8] >> 4}` : undefined;
  return { key, layout, hidden: frames.every(({ hidden }) => hidden) };
});
