import type { Packet } from '../../matroska/model.ts';
import type { PacketStretch } from '../stretches.ts';

/** Knows what one subtitle track has on screen, and how to start and stop it at a cut. */
export interface SubtitleCutter {
  /** Takes note of the next packet of the source. */
  see(packet: Packet): void;
  /** The source starts over. */
  rewind(): void;
  /** What brings up the subtitles that were already showing where the stretch starts. */
  enter(stretch: PacketStretch): Packet[];
  /** What a packet within the stretch becomes. */
  place(packet: Packet, stretch: PacketStretch): Packet[];
  /** What takes down the subtitles that still show where it ends. */
  leave(stretch: PacketStretch): Packet[];
}
