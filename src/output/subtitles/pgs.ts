// Blu-ray subtitles have no durations: each display set changes the screen until the next one.
import type { Size } from '../../engine/format.ts';
import type { Packet } from '../../matroska/model.ts';
import { uint16At } from '../../sidecars/subtitles/binary.ts';
import type { SubtitleCutter } from './cutter.ts';

const COMPOSITION = 0x16;
const WINDOWS = 0x17;
const END = 0x80;
const HEADER = 3;
/** Places in a composition segment, header included. */
const NUMBER = 8;
const STATE = 10;
const PALETTE_ONLY = 11;
const OBJECTS = 13;

function findSegment({ data }: Packet, type: number): Uint8Array | undefined {
  for (let at = 0; at + HEADER <= data.length;) {
    const end = at + HEADER + ((data[at + 1] << 8) | data[at + 2]);
    if (data[at] === type) return data.subarray(at, end);
    at = end;
  }
  return undefined;
}

/** The size of the screen that a display set is made for. */
export function pgsCanvas(packet: Packet): Size | undefined {
  const composition = findSegment(packet, COMPOSITION);
  return composition && { width: uint16At(composition, HEADER), height: uint16At(composition, HEADER + 2) };
}

/** A display set like the one before it, but with no objects. */
function clearing(composition: Uint8Array, windows: Uint8Array = new Uint8Array()): Uint8Array {
  const empty = Uint8Array.from(composition.subarray(0, OBJECTS + 1));
  const view = new DataView(empty.buffer);
  view.setUint16(1, empty.length - HEADER);
  view.setUint16(NUMBER, view.getUint16(NUMBER) + 1);
  empty[STATE] = empty[PALETTE_ONLY] = empty[OBJECTS] = 0;
  return Uint8Array.of(...empty, ...windows, END, 0, 0);
}

/** `showing` gives the packets that make what is on the screen after those that it has seen. */
export function pgsCutter(): SubtitleCutter & { showing(): Packet[] } {
  /** The packets since the last display set that stands on its own. Later ones may reuse its pictures. */
  let epoch: Packet[] = [];
  const latest = (type: number) => epoch.map((packet) => findSegment(packet, type)).findLast(Boolean);
  const isShowing = () => (latest(COMPOSITION)?.[OBJECTS] ?? 0) > 0;

  return {
    see(packet) {
      if (findSegment(packet, COMPOSITION)?.[STATE]) epoch = [];
      epoch.push(packet);
    },
    showing: () => (isShowing() ? epoch : []),
    rewind: () => (epoch = []),
    enter: ({ start }) => (isShowing() ? epoch.map((packet) => ({ ...packet, time: start, duration: undefined })) : []),
    place: (packet, { toOutput }) => [{ ...packet, time: toOutput(packet.time), duration: undefined }],
    leave({ end }) {
      if (!isShowing()) return [];
      return [
        {
          track: epoch[0].track,
          time: end,
          key: true,
          data: clearing(latest(COMPOSITION) as Uint8Array, latest(WINDOWS)),
        },
      ];
    },
  };
}
