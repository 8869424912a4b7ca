// A disc title is several streams end to end, and may play only a stretch of each.
import { lastWhere } from '../../engine/timeline.ts';
import type { SourcePart } from '../source.ts';
import type { Scanned } from './scan.ts';

/** Playlists count time at half the rate of the stream's clock, and round it. */
const SLACK_TICKS = 45;

/** The pictures that are stored after the first key but need what came before it, which is no longer there. */
function orphans([key, ...rest]: readonly Scanned[]): Scanned[] {
  const leads = ({ picture }: Scanned) => !picture?.key && (picture?.order ?? 0) < (key.picture?.order ?? 0);
  const end = rest.findIndex((packet) => !leads(packet));
  return rest.slice(0, end < 0 ? rest.length : end).filter(({ picture }) => picture?.open);
}

function cutPart(all: readonly Scanned[], { shown: [from, to] = [-Infinity, Infinity] }: SourcePart): void {
  const drop = (packet: Scanned) => (packet.picture = { filler: true });
  const isOutside = ({ time }: Scanned) => time < from - SLACK_TICKS || time >= to - SLACK_TICKS;
  const firstKey = all.findIndex(({ picture }) => picture?.key || picture?.intra);
  const packets = all.slice(Math.max(firstKey, 0));
  [...all.slice(0, all.length - packets.length), ...orphans(packets)].forEach(drop);
  const first = packets.findIndex((packet) => !isOutside(packet));
  const start = packets.findLastIndex(({ picture }, at) => at <= first && picture?.key);
  const last = packets.findLastIndex((packet) => !isOutside(packet));
  packets.forEach((packet, at) => {
    if (!isOutside(packet) || packet.picture?.filler) return;
    if (at < start || at > last || packet.picture?.disposable) drop(packet);
    else packet.mark = { ...packet.mark, hidden: true };
  });
}

/** Tells each packet its part, hides the pictures that do not play, and drops those that no other needs. */
export function applyParts(packets: readonly Scanned[], parts: readonly SourcePart[]): void {
  const groups = parts.map((): Scanned[] => []);
  for (const packet of packets) {
    const place = lastWhere(parts.length, (index) => parts[index].firstByte <= packet.mark.byte);
    packet.part = parts[place];
    if (packet.picture && !packet.picture.secondField) groups[place].push(packet);
  }
  groups.forEach((group, place) => cutPart(group, parts[place]));
}
