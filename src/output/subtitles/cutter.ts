import type { Packet } from '../../matroska/model.ts';
import type { PacketSpan } from '../pieces.ts';

/** Knows what one subtitle track has on screen, and how to start and stop it at a cut. */
export interface SubtitleCutter {
  /** Takes note of the next packet of the source. */
  see(packet: Packet): void;
  /** The source starts over. */
  rewind(): void;
  /** What brings up the subtitles that were already showing where the span starts. */
  enter(span: PacketSpan): Packet[];
  /** What a packet within the span becomes. */
  place(packet: Packet, span: PacketSpan): Packet[];
  /** What takes down the subtitles that still show where it ends. */
  leave(span: PacketSpan): Packet[];
}
