import type { Packet } from '../../matroska/model.ts';
import { isStyled } from '../../sidecars/subtitles/ass-styles.ts';
import { subpictureDuration } from '../../sidecars/subtitles/vobsub-stream.ts';
import type { PacketSpan } from '../pieces.ts';
import type { SubtitleCutter } from './cutter.ts';
import { retimeSubpicture } from './vobsub.ts';

/** What is left of a cue by the rounding of its times, rather than by a cut. */
const SLIVER = 10e6;
/** Beyond the events of any real script. */
const FIRST_SPARE_ORDER = 2_000_000;
const COMMA = 0x2c;

/** For formats in which each packet is a cue with a duration. */
export function cueCutter(codecId: string): SubtitleCutter {
  const isVobSub = codecId === 'S_VOBSUB';
  const orders = new Set<string>();
  let showing: Packet[] = [];

  const durationOf = (cue: Packet) => cue.duration || (isVobSub ? subpictureDuration(cue.data) : undefined);

  /** ASS events start with a serial number, and renderers drop one that repeats, as both halves of a cut cue would. */
  function withOwnOrder(data: Uint8Array): Uint8Array {
    const comma = data.indexOf(COMMA);
    const order = new TextDecoder().decode(data.subarray(0, comma));
    const own = orders.has(order) ? String(FIRST_SPARE_ORDER + orders.size) : order;
    orders.add(own);
    return own === order ? data : Uint8Array.from([...new TextEncoder().encode(own), ...data.subarray(comma)]);
  }

  function place(cue: Packet, { sourceStart, sourceEnd, toOutput }: PacketSpan): Packet[] {
    const whole = durationOf(cue);
    const time = toOutput(Math.max(cue.time, sourceStart));
    if (whole === undefined) return [{ ...cue, time }];
    const duration = toOutput(Math.min(cue.time + whole, sourceEnd)) - time;
    if (duration < Math.min(SLIVER, whole / 2)) return [];
    let { data } = cue;
    if (isStyled({ codecId })) data = withOwnOrder(data);
    else if (isVobSub && duration !== whole) data = retimeSubpicture(data, duration);
    return [{ ...cue, time, duration, data }];
  }

  return {
    place,
    see(cue) {
      // A picture with no duration lasts until the next one.
      showing = [...showing.filter((each) => each.time + (durationOf(each) ?? 0) > cue.time), cue];
    },
    rewind: () => (showing = []),
    enter: (span) => showing.flatMap((cue) => place(cue, span)),
    leave: () => [],
  };
}
