import type { Packet } from '../../matroska/model.ts';
import type { PacketSpan } from '../pieces.ts';

/** Reading on this far costs less than a seek. */
export const WALK = 60e9;

/** Gives packets in source time, starting at or before the time `from`. */
export type PacketReader = (from: number) => AsyncIterable<Packet>;

/** Pieces of one part have the same `read`. */
export interface PacketPiece extends PacketSpan {
  readonly read: PacketReader;
}

/** Walks packets that can be looked at before they are taken. */
export class PacketCursor implements AsyncDisposable {
  private packets?: AsyncIterator<Packet>;
  private readonly ahead: Packet[] = [];

  /** Where the packets come from. */
  read?: PacketReader;

  async restart(read: PacketReader, from: number): Promise<void> {
    await this[Symbol.asyncDispose]();
    this.read = read;
    this.packets = read(from)[Symbol.asyncIterator]();
    this.ahead.length = 0;
  }

  /** The packet `distance` places on, or undefined past the end. */
  async peek(distance = 0): Promise<Packet | undefined> {
    while (this.ahead.length <= distance) {
      const next = await this.packets?.next();
      if (!next || next.done) return undefined;
      this.ahead.push(next.value);
    }
    return this.ahead[distance];
  }

  skip(): void {
    this.ahead.shift();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.packets?.return?.();
  }
}
