import type { Packet, Track } from '../matroska/model.ts';

/** Tracks that are ready to be written, and their packets in output time. A lone track owns every packet. */
export interface OpenTrack {
  readonly tracks: readonly Track[];
  readonly packets: AsyncIterable<Packet>;
}
