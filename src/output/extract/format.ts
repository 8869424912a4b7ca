import type { BufferedOutput } from '../../matroska/buffered-output.ts';
import type { Packet, Track } from '../../matroska/model.ts';

/** A file format for one track's packets. */
export interface RawFormat {
  readonly extension: string;
  write(packets: AsyncIterable<Packet>, output: BufferedOutput): Promise<void>;
}

/** Undefined if the format cannot hold the track. */
export type FormatFor = (track: Track) => RawFormat | undefined;

export const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Unsigned numbers, each as `[bytes, value]`, with the low byte first. */
export function littleEndian(...fields: [bytes: number, value: number][]): Uint8Array {
  return Uint8Array.from(
    fields.flatMap(([length, value]) => Array.from({ length }, (_, i) => Math.floor(value / 256 ** i) % 256)),
  );
}

/** A format that is a header and then each frame in turn. */
export function framed(
  extension: string,
  header?: Uint8Array,
  frame = ({ data }: Packet): Uint8Array[] => [data],
): RawFormat {
  return {
    extension,
    async write(packets, output) {
      if (header) await output.append([header]);
      for await (const packet of packets) await output.append(frame(packet));
    },
  };
}
