const PAGE_BYTES = 2 ** 16;

const [decoder, encoder] = [new TextDecoder(), new TextEncoder()];

/** Python's memory. An address outside it throws, which ends the sandbox. */
export class Memory {
  /** More was asked for than the limit allows. */
  exhausted = false;

  /** The instance makes the memory, after its imports have been given this. */
  constructor(
    private readonly own: () => WebAssembly.Memory,
    private readonly mostBytes: number,
  ) {}

  get size(): number {
    return this.own().buffer.byteLength;
  }

  /** Makes room for at least `bytes`, if the limit allows. */
  grow(bytes: number): boolean {
    if (bytes > this.mostBytes) this.exhausted = true;
    else if (bytes > this.size) {
      const wanted = Math.min(Math.max(bytes, 1.2 * this.size), this.mostBytes);
      this.own().grow(Math.ceil((wanted - this.size) / PAGE_BYTES));
    }
    return bytes <= this.size;
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.own().buffer, address, length);
  }

  get32(address: number): number {
    return new DataView(this.own().buffer).getInt32(address, true);
  }

  set32(address: number, value: number): void {
    new DataView(this.own().buffer).setInt32(address, value, true);
  }

  set64(address: number, value: number): void {
    new DataView(this.own().buffer).setBigInt64(address, BigInt(value), true);
  }

  /** A C string. */
  text(address: number): string {
    const rest = this.bytes(address, this.size - address);
    return decoder.decode(rest.subarray(0, rest.indexOf(0)));
  }

  /** Gives the bytes that the C string takes, or 0 if it does not fit. */
  setText(address: number, text: string, room = Infinity): number {
    const bytes = encoder.encode(`${text}\0`);
    if (bytes.length > room) return 0;
    this.bytes(address, bytes.length).set(bytes);
    return bytes.length;
  }
}
