// Tells a file that has only grown, as a capture does, from one that was overwritten.

const STRETCHES = 16;
const SAMPLE_BYTES = 4096;
/** A capture that ends goes back to fill in its header, so the start of a large file is never sampled. */
const HEADER_BYTES = 2 ** 16;

export interface Sample {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** Where the last sample of a file lies. */
export const lastSampleOf = (size: number): [offset: number, length: number] => [
  Math.max(size - SAMPLE_BYTES, 0),
  Math.min(size, SAMPLE_BYTES),
];

export const isIntact = ({ bytes }: Sample, now: Uint8Array): boolean =>
  now.length === bytes.length && now.every((byte, at) => byte === bytes[at]);

/** Copies of a little of what has been read from each stretch of a file. Taking them costs no further reads. */
export class Samples {
  private readonly byStretch = new Map<number, Sample>();
  latest?: Sample;

  constructor(private readonly size: number) {}

  note(offset: number, bytes: Uint8Array): void {
    const end = offset + bytes.length;
    const start = Math.max(offset, end - SAMPLE_BYTES, this.size > STRETCHES * HEADER_BYTES ? HEADER_BYTES : 0);
    if (start >= end) return;
    this.latest = { offset: start, bytes: new Uint8Array(bytes.subarray(start - offset)) };
    const stretch = Math.floor((STRETCHES * start) / this.size);
    if (end - start >= (this.byStretch.get(stretch)?.bytes.length ?? 0)) this.byStretch.set(stretch, this.latest);
  }

  get all(): Sample[] {
    return [...this.byStretch.values()];
  }
}
