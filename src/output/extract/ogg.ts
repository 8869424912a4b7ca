// Opus and Vorbis in Ogg (RFC 3533, RFC 7845).
import type { BufferedOutput } from '../../matroska/buffered-output.ts';
import { concat, totalLength, viewOf } from '../../matroska/bytes.ts';
import { APPLICATION } from '../../matroska/elements/segment.ts';
import { OPUS_RATE, sampleCounter } from '../../matroska/frame-duration.ts';
import { vorbisHeaders } from '../../matroska/vorbis.ts';
import { ascii, type FormatFor, littleEndian } from './format.ts';

const CONTINUED = 1;
const FIRST = 2;
const LAST = 4;
const MAX_SEGMENTS = 255;
const SEGMENT_BYTES = 255;
const PAGE_BYTES = 8192;
const CHECKSUM_AT = 22;
const SERIAL = 1;
const NO_GRANULE = new Uint8Array(8).fill(255);

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

class PageWriter {
  private segments: Uint8Array[] = [];
  private flags = FIRST;
  private number = 0;
  /** The samples up to the last packet that ends on this page. */
  private granule?: number;

  constructor(private readonly output: BufferedOutput) {}

  async add(packet: Uint8Array, granule: number): Promise<void> {
    if (totalLength(this.segments) > PAGE_BYTES) await this.flush();
    // A short segment ends a packet, even if it must be an empty one.
    for (let at = 0; at <= packet.length; at += SEGMENT_BYTES) {
      if (this.segments.length === MAX_SEGMENTS) {
        await this.flush();
        if (at > 0) this.flags = CONTINUED;
      }
      this.segments.push(packet.subarray(at, at + SEGMENT_BYTES));
    }
    this.granule = granule;
  }

  async flush(flags = 0): Promise<void> {
    const { segments, granule } = this;
    const page = concat([
      ascii('OggS'),
      Uint8Array.of(0, this.flags | flags),
      granule === undefined ? NO_GRANULE : littleEndian([8, granule]),
      littleEndian([4, SERIAL], [4, this.number++], [4, 0], [1, segments.length]),
      Uint8Array.from(segments, ({ length }) => length),
      ...segments,
    ]);
    const checksum = page.reduce((crc, byte) => (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ byte], 0);
    viewOf(page).setInt32(CHECKSUM_AT, checksum, true);
    [this.segments, this.flags, this.granule] = [[], 0, undefined];
    await this.output.append([page]);
  }
}

const opusTags = (): Uint8Array =>
  concat([ascii('OpusTags'), littleEndian([4, APPLICATION.length]), ascii(APPLICATION), littleEndian([4, 0])]);

export const ogg: FormatFor = (track) => {
  const { codecId, codecPrivate, audio } = track;
  const samplesOf = sampleCounter(track);
  if (!codecPrivate || !audio || !samplesOf) return undefined;
  const isOpus = codecId === 'A_OPUS';
  const rate = isOpus ? OPUS_RATE : audio.sampleRate;
  return {
    extension: isOpus ? 'opus' : 'ogg',
    async write(packets, output) {
      const pages = new PageWriter(output);
      for (const header of isOpus ? [codecPrivate, opusTags()] : vorbisHeaders(codecPrivate)) {
        await pages.add(header, 0);
        await pages.flush();
      }
      let samples: number | undefined;
      for await (const { data, discardPadding = 0 } of packets) {
        const length = samplesOf(data) || 0;
        // The first Vorbis frame only primes the decoder.
        samples = samples === undefined && !isOpus ? 0 : (samples ?? 0) + length;
        await pages.add(data, Math.max(samples - Math.round((Math.max(discardPadding, 0) * rate) / 1e9), 0));
      }
      await pages.flush(LAST);
    },
  };
};
