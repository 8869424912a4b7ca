// FFmpeg has no AV1 decoder here, so what a decoded picture would tell is read from the headers (AV1, 5.5 and 5.8).
import type { ProbedPicture, SideData } from '../ffprobe.ts';
import { Bits } from './bits.ts';
import { packetParser } from './parser.ts';

export const SEQUENCE_HEADER = 1;
const FRAME_HEADERS = [3, 6];
const METADATA = 5;
/** A frame header's first bits: a new frame, a key, and shown at once. */
const SHOWN_KEY = 0b0001;
const CONTENT_LIGHT = 1;
const MASTERING_DISPLAY = 2;
const HIGHEST_UNTIERED_LEVEL = 7;

/** The open bitstream units of a packet: the `bytes` of each with its header, and the `bits` after that. */
export function* unitsOf(packet: Uint8Array): Generator<{ type: number; bytes: Uint8Array; bits: Bits }> {
  for (let at = 0; at < packet.length;) {
    const [start, header] = [at, packet[at]];
    at += header & 4 ? 2 : 1;
    let size = header & 2 ? 0 : packet.length - at;
    for (let shift = 0, more = header & 2; more; shift += 7) {
      size += (packet[at] & 127) * 2 ** shift;
      more = packet[at++] & 128;
    }
    const bits = new Bits(packet.subarray(at, (at += size)));
    yield { type: (header >> 3) & 15, bytes: packet.subarray(start, at), bits };
  }
}

function skipOperatingPoints(bits: Bits): void {
  let delayBits = 0;
  if (bits.flag()) {
    if (bits.skip(64).flag()) bits.ue();
    if (bits.flag()) {
      delayBits = bits.read(5) + 1;
      bits.skip(42);
    }
  }
  const hasDisplayDelays = bits.flag();
  for (let points = bits.read(5) + 1; points > 0; points--) {
    if (bits.skip(12).read(5) > HIGHEST_UNTIERED_LEVEL) bits.skip(1);
    if (delayBits > 0 && bits.flag()) bits.skip(2 * delayBits + 1);
    if (hasDisplayDelays && bits.flag()) bits.skip(4);
  }
}

function skipInterTools(bits: Bits): void {
  const hasOrderHints = bits.skip(4).flag();
  if (hasOrderHints) bits.skip(2);
  const mayUseScreenTools = bits.flag() || bits.flag();
  if (mayUseScreenTools && !bits.flag()) bits.skip(1);
  if (hasOrderHints) bits.skip(3);
}

function readPixelFormat(bits: Bits, profile: number): string {
  const depth = bits.flag() ? (profile === 2 && bits.flag() ? 12 : 10) : 8;
  const isGrey = profile !== 1 && bits.flag();
  if (bits.flag()) bits.skip(24);
  const chosen = () => (bits.skip(1).flag() ? (bits.flag() ? 420 : 422) : 444);
  // Browsers give grey with neutral chroma.
  const layout = isGrey || profile === 0 ? 420 : profile === 1 ? 444 : depth === 12 ? chosen() : 422;
  return `yuv${layout}p${depth > 8 ? depth : ''}`;
}

function readSequence(bits: Bits): ProbedPicture {
  const profile = bits.read(3);
  const isReducedStill = bits.skip(1).flag();
  if (isReducedStill) bits.skip(5);
  else skipOperatingPoints(bits);
  const [width, height] = [bits.read(4), bits.read(4)].map((length) => bits.read(length + 1) + 1);
  if (!isReducedStill && bits.flag()) bits.skip(7);
  bits.skip(3);
  if (!isReducedStill) skipInterTools(bits);
  return { width, height, pix_fmt: readPixelFormat(bits.skip(3), profile) };
}

function readMetadata(bits: Bits): SideData {
  const type = bits.read(8);
  if (type === CONTENT_LIGHT) return { max_content: bits.read(16), max_average: bits.read(16) };
  if (type !== MASTERING_DISPLAY) return {};
  const names = ['red', 'green', 'blue', 'white_point'].flatMap((colour) => [`${colour}_x`, `${colour}_y`]);
  return {
    ...Object.fromEntries(names.map((name) => [name, `${bits.read(16)}/${2 ** 16}`])),
    max_luminance: `${bits.read(32)}/${2 ** 8}`,
    min_luminance: `${bits.read(32)}/${2 ** 14}`,
  };
}

export const av1Parser = packetParser((packet) => {
  const units = [...unitsOf(packet)];
  const sequence = units.find(({ type }) => type === SEQUENCE_HEADER);
  const frame = units.find(({ type }) => FRAME_HEADERS.includes(type));
  if (!sequence || !frame) return { key: false };
  const isStill = sequence.bits.skip(3).flag();
  return { key: isStill || frame.bits.read(4) === SHOWN_KEY, layout: sequence.bytes.join() };
});

/** Describes a keyframe as ffprobe would, or gives nothing if its headers are damaged. */
export function describeAv1(packet: Uint8Array): ProbedPicture | undefined {
  try {
    const units = [...unitsOf(packet)];
    const sequence = units.find(({ type }) => type === SEQUENCE_HEADER);
    const side_data_list = units.filter(({ type }) => type === METADATA).map(({ bits }) => readMetadata(bits));
    return sequence && { ...readSequence(sequence.bits), side_data_list };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
