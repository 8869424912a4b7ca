// SimpleBlock and BlockGroup, to packets and back.
import { totalLength } from './bytes.ts';
import type { Transform } from './content-encoding.ts';
import { EbmlError, header, readVint, vint, vintLength } from './ebml/element.ts';
import { decode, list, master, optional, optionalList, record, required, rest } from './ebml/fields.ts';
import { binary, int, uint } from './ebml/values.ts';
import type { FrameTimer } from './frame-duration.ts';
import { ID } from './ids.ts';
import { lace, LACING, unlace } from './lacing.ts';
import type { Packet, Track } from './model.ts';

const KEY = 0x80;
const INVISIBLE = 0x08;
const DISCARDABLE = 0x01;
const LACING_SHIFT = 1;

interface BlockGroup extends Pick<Packet, 'additions' | 'discardPadding' | 'extra'> {
  block?: Uint8Array;
  durationTicks?: number;
  references?: number[];
}

const addition = record({ id: required(0xee, uint, 1), data: required(0xa5, binary, new Uint8Array()) });

const blockGroup = record<BlockGroup>({
  block: optional(ID.Block, { read: (data) => data, write: (data) => data }),
  additions: optional(0x75a1, master(list(0xa6, addition))),
  durationTicks: optional(0x9b, uint),
  references: optionalList(0xfb, int),
  discardPadding: optional(0x75a2, int),
  extra: rest,
});

export interface TrackReader {
  readonly track: Track;
  readonly unpack?: Transform;
  readonly timer: FrameTimer;
  /** Its frames are a small part of what is read, so they are copied: a view would pin a whole buffer for each. */
  readonly sparse: boolean;
}

export interface BlockContext {
  /** The tracks that are wanted, by number. */
  readonly readers: ReadonlyMap<number, TrackReader>;
  readonly scale: number;
  clusterTicks: number;
}

/** Gives each frame of a laced block its own time. */
function spread(block: Packet, frames: Uint8Array[], { timer }: TrackReader): Packet[] {
  const { duration, discardPadding, additions, ...shared } = block;
  const count = frames.length;
  let time = block.time;
  return frames.map((data, index) => {
    const packet: Packet = { ...shared, data, time: Math.round(time), lace: { index, count } };
    if (duration !== undefined) packet.duration = Math.round(duration / count);
    if (additions && index === 0) packet.additions = additions;
    if (discardPadding && index === (discardPadding < 0 ? 0 : count - 1)) packet.discardPadding = discardPadding;
    time += timer(data) ?? packet.duration ?? 0;
    return packet;
  });
}

export interface BlockHead {
  readonly track: number;
  /** From the cluster's timestamp. */
  readonly relativeTicks: number;
  readonly flags: number;
  readonly frames: number;
  /** Where the head ends, and the lacing or the only frame starts. */
  readonly end: number;
}

const lacingOf = (flags: number): number => (flags >> LACING_SHIFT) & 3;

export function readBlockHead(bytes: Uint8Array, start = 0): BlockHead {
  const length = vintLength(bytes[start]);
  const at = start + length;
  if (length > 8 || bytes.length < at + 3) throw new EbmlError('it has a block with a broken header');
  const flags = bytes[at + 2];
  return {
    track: readVint(bytes, start, length),
    relativeTicks: ((bytes[at] << 24) >> 16) | bytes[at + 1],
    flags,
    frames: lacingOf(flags) === LACING.none ? 1 : bytes[at + 3] + 1,
    end: at + 3,
  };
}

/** The frames of a SimpleBlock or BlockGroup; none if its track is not wanted. */
export function readBlock(id: number, content: Uint8Array, { readers, scale, clusterTicks }: BlockContext): Packet[] {
  const group = id === ID.BlockGroup ? decode(blockGroup, content) : undefined;
  const block = group ? group.block : content;
  if (!block) return [];
  const { track, relativeTicks, flags, end } = readBlockHead(block);
  const reader = readers.get(track);
  if (!reader) return [];

  const ticks = clusterTicks + relativeTicks;
  const payload = block.subarray(end);
  let frames = unlace(reader.sparse ? new Uint8Array(payload) : payload, lacingOf(flags));
  if (reader.unpack) frames = frames.map(reader.unpack);

  const key = group ? !group.references : (flags & KEY) !== 0;
  const packet: Packet = { track, time: ticks * scale, key, data: frames[0] };
  if (flags & INVISIBLE) packet.invisible = true;
  if (!group && flags & DISCARDABLE) packet.discardable = true;
  if (group?.durationTicks !== undefined) packet.duration = group.durationTicks * scale;
  if (group?.discardPadding) packet.discardPadding = group.discardPadding;
  if (group?.additions) packet.additions = group.additions;
  if (group?.extra) packet.extra = group.extra;
  return frames.length === 1 ? [packet] : spread(packet, frames, reader);
}

export interface BlockTiming {
  /** From the cluster's timestamp. */
  relativeTicks: number;
  durationTicks?: number;
  /** To the frame that this one depends on, if it is not a keyframe. */
  referenceTicks: number;
}

/** One block of one or more frames, in parts so that the frames are not copied. */
export function writeBlock(packets: readonly Packet[], timing: BlockTiming, pack?: Transform): Uint8Array[] {
  const { track, key, invisible, discardable, additions, extra } = packets[0];
  const { relativeTicks, durationTicks, referenceTicks } = timing;
  const discardPadding = packets.find((packet) => packet.discardPadding)?.discardPadding;
  const simple = durationTicks === undefined && !discardPadding && !additions?.length && !extra;
  const { lacing, parts } = lace(packets.map(({ data }) => (pack ? pack(data) : data)));

  let flags = (lacing << LACING_SHIFT) | (invisible ? INVISIBLE : 0);
  if (simple) flags |= (key ? KEY : 0) | (discardable ? DISCARDABLE : 0);
  const body = [vint(track), Uint8Array.of(relativeTicks >> 8, relativeTicks, flags), ...parts];
  const block = [header(simple ? ID.SimpleBlock : ID.Block, totalLength(body)), ...body];
  if (simple) return block;

  const references = key ? undefined : [referenceTicks];
  block.push(
    blockGroup.write({
      additions: additions?.length ? additions : undefined,
      durationTicks,
      references,
      discardPadding,
      extra,
    }),
  );
  return [header(ID.BlockGroup, totalLength(block)), ...block];
}
