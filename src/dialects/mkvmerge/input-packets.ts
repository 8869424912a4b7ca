// The packets of one input, retimed and numbered for the output.
import { interleave } from '../../matroska/interleave.ts';
import type { Packet, PacketOptions } from '../../matroska/model.ts';
import type { KeptTrack, OpenInput } from './inputs.ts';
import type { Layout } from './layout.ts';
import { orderByTime } from './order-by-time.ts';
import { applySync, restamp } from './timing.ts';

/** A track that is moved further than this is read in a pass of its own, as holding it back would take memory. */
const SHARED_PASS_DELAY = 1000;

export interface ReadSettings extends Omit<PacketOptions, 'tracks'> {
  readonly layout: Layout;
  /** Lets frames part from those that they were laced with. */
  readonly unlace: boolean;
}

function sharesPass({ timing: { timeOf, sync } }: KeptTrack): boolean {
  return !timeOf && (!sync || (sync.factor === 1 && Math.abs(sync.delay) <= SHARED_PASS_DELAY));
}

async function* readPass(
  input: OpenInput,
  pass: readonly KeptTrack[],
  origin: number,
  settings: ReadSettings,
): AsyncGenerator<Packet> {
  const { layout, unlace, signal, warn } = settings;
  const routes = new Map(
    pass.map((kept) => [kept.track.number, { sync: kept.timing.sync, to: layout.destinations.get(kept) }]),
  );
  const stored = input.source.packets({ tracks: [...routes.keys()], signal, warn, lend: true });
  const { timeOf } = pass[0].timing;
  for await (const original of timeOf ? restamp(stored, timeOf) : stored) {
    const { sync, to } = routes.get(original.track) ?? {};
    if (!to) continue;
    const packet = { ...original, track: to.number, time: timeOf ? original.time : original.time - origin };
    if (packet.lace && (unlace || sync)) packet.lace = undefined;
    if (!sync || applySync(packet, sync)) yield packet;
  }
}

/** `origin` is the time in the input that becomes 0. */
export function inputPackets(input: OpenInput, origin: number, settings: ReadSettings): AsyncIterable<Packet> {
  const passes = [
    input.kept.filter(sharesPass),
    ...input.kept.filter((kept) => !sharesPass(kept)).map((kept) => [kept]),
  ];
  const streams = passes
    .filter((pass) => pass.length > 0)
    .map((pass) => {
      const packets = readPass(input, pass, origin, settings);
      const numbers = pass.flatMap((kept) => settings.layout.destinations.get(kept)?.number ?? []);
      return pass.length > 1 ? orderByTime(packets, numbers) : packets;
    });
  return streams.length === 1 ? streams[0] : interleave(streams);
}
