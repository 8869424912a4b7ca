/** Reads a header bit by bit. Reading past its end throws a RangeError, which callers take as damage. */
export class Bits {
  private next = 0;
  private byte = 0;
  private left = 0;
  private zeros = 0;
  private escapes = 0;

  /** In `escaped` data a 3 follows any two zero bytes that would otherwise look like a start code. */
  constructor(
    private readonly bytes: Uint8Array,
    private readonly escaped = false,
  ) {}

  flag(): boolean {
    if (this.left === 0) this.load();
    return ((this.byte >> --this.left) & 1) === 1;
  }

  read(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) value = value * 2 + Number(this.flag());
    return value;
  }

  skip(count: number): this {
    for (let i = 0; i < count; i++) this.flag();
    return this;
  }

  /** An unsigned Exp-Golomb number. */
  ue(): number {
    let zeros = 0;
    while (!this.flag()) if (++zeros > 32) throw new RangeError('A number in a header is too long.');
    return 2 ** zeros - 1 + this.read(zeros);
  }

  /** A signed Exp-Golomb number. */
  se(): number {
    const code = this.ue();
    return code % 2 ? (code + 1) / 2 : -code / 2;
  }

  /** Passes over Exp-Golomb numbers of either kind. */
  skipNumbers(count: number): this {
    for (let i = 0; i < count; i++) this.ue();
    return this;
  }

  /** Counts set bits up to a clear one, or up to `limit`. */
  ones(limit = Infinity): number {
    let count = 0;
    while (count < limit && this.flag()) count++;
    return count;
  }

  /** How many bits have been read. */
  get position(): number {
    return 8 * (this.next - this.escapes) - this.left;
  }

  get bytesLeft(): number {
    return this.bytes.length - this.next;
  }

  private load(): void {
    if (this.escaped && this.zeros >= 2 && this.bytes[this.next] === 3) {
      this.next++;
      this.escapes++;
      this.zeros = 0;
    }
    if (this.next >= this.bytes.length) throw new RangeError('A header ends too soon.');
    this.byte = this.bytes[this.next++];
    this.zeros = this.byte === 0 ? this.zeros + 1 : 0;
    this.left = 8;
  }
}

/** The checksum of MPEG's tables and of NUT, which differ in what they start from. */
export function crcOf(bytes: Iterable<number>, start: number): number {
  let crc = start;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc;
}
