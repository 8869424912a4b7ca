// What both writers do with packets: lace them again, round their times once, and decide where clusters start.
import { writeBlock } from './block.ts';
import { packTrack, type Transform } from './content-encoding.ts';
import type { Packet, Track } from './model.ts';

const MAX_RELATIVE_TICKS = 2 ** 15 - 1;
const CLUSTER_NANOSECONDS = 5e9;
const CLUSTER_BYTES = 5 * 2 ** 20;

export interface Block {
  readonly track: Track;
  readonly key: boolean;
  readonly ticks: number;
  readonly durationTicks?: number;
  /** Set if a cluster with this timestamp must start before the block. */
  readonly clusterTicks?: number;
  /** Views of the packets' data, among others. */
  readonly parts: readonly Uint8Array[];
  readonly packets: readonly Packet[];
}

interface TrackState {
  readonly track: Track;
  readonly pack?: Transform;
  lastTicks?: number;
}

export class BlockWriter {
  private readonly states: Map<number, TrackState>;
  private readonly leadVideo?: Track;
  private laced: Packet[] = [];
  private cluster?: { ticks: number; bytes: number };

  constructor(
    tracks: readonly Track[],
    private readonly scale: number,
  ) {
    this.states = new Map(tracks.map((track) => [track.number, packTrack(track)]));
    this.leadVideo = this.tracks.find(({ type }) => type === 'video');
  }

  /** The tracks as they are to be declared. */
  get tracks(): Track[] {
    return [...this.states.values()].map(({ track }) => track);
  }

  /** The blocks that this packet completes. */
  add(packet: Packet): Block[] {
    const first = this.laced.at(0);
    const continues = first?.track === packet.track && packet.lace?.index === this.laced.length;
    const blocks = continues ? [] : this.flush();
    this.laced.push(packet);
    const waits = packet.lace?.index === this.laced.length - 1 && this.laced.length < packet.lace.count;
    if (!waits) blocks.push(...this.flush());
    return blocks;
  }

  flush(): Block[] {
    return this.laced.length > 0 ? [this.encode(this.laced.splice(0))] : [];
  }

  private encode(packets: Packet[]): Block {
    const { track: number, time, key } = packets[0];
    const state = this.states.get(number);
    if (!state) throw new Error(`A packet belongs to track ${number}, which was not declared.`);
    const { track, pack, lastTicks } = state;
    const ticks = Math.round(time / this.scale);
    const previous = this.cluster;
    const cluster =
      previous && !this.mustEnd(previous, ticks, key && track === this.leadVideo)
        ? previous
        : { ticks: Math.max(ticks, 0), bytes: 0 };
    const durationTicks = this.durationOf(packets, track);
    const relativeTicks = Math.max(ticks - cluster.ticks, -MAX_RELATIVE_TICKS);
    const parts = writeBlock(
      packets,
      { relativeTicks, durationTicks, referenceTicks: (lastTicks ?? ticks) - ticks },
      pack,
    );
    for (const part of parts) cluster.bytes += part.length;
    state.lastTicks = ticks;
    this.cluster = cluster;
    const clusterTicks = cluster === previous ? undefined : cluster.ticks;
    return { track, key, ticks, durationTicks, clusterTicks, parts, packets };
  }

  private mustEnd(cluster: { ticks: number; bytes: number }, ticks: number, videoKey: boolean): boolean {
    const elapsed = ticks - cluster.ticks;
    return (
      videoKey ||
      Math.abs(elapsed) > MAX_RELATIVE_TICKS ||
      elapsed * this.scale > CLUSTER_NANOSECONDS ||
      cluster.bytes > CLUSTER_BYTES
    );
  }

  /** A duration is stored only where a player could not work it out. */
  private durationOf(packets: Packet[], { type, defaultDuration }: Track): number | undefined {
    if (packets[0].duration === undefined) return undefined;
    const duration = packets.reduce((sum, packet) => sum + (packet.duration ?? 0), 0);
    const implied = defaultDuration
      ? Math.abs(duration - defaultDuration * packets.length) < this.scale
      : type === 'audio';
    return implied && type !== 'subtitles' ? undefined : Math.max(Math.round(duration / this.scale), 0);
  }
}
