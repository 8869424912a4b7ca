// Each packet of DTS-HD, and of a Blu-ray's E-AC-3, starts with a whole frame of the older codec: its core.
import type { PacketSource, Track } from '../../matroska/model.ts';
import { INPUT, probeJson } from '../ffprobe.ts';
import { firstFrameSize } from '../tracks/whole-frames.ts';
import type { PacketFilter } from './forced.ts';

const PROBED_PACKETS = 8;
/** E-AC-3 has a higher version number in the same place. */
const LAST_AC3_VERSION = 10;

const codecOf = ({ codecId }: Track) => (codecId.startsWith('A_DTS') ? 'dts' : 'ac3');

export function coreOnly(track: Track): PacketFilter {
  const codec = codecOf(track);
  return (data) => {
    const size = codec === 'ac3' && data[5] >> 3 > LAST_AC3_VERSION ? 0 : firstFrameSize(codec, data);
    return size > 0 ? data.subarray(0, size) : undefined;
  };
}

/** Describes a track's core, which often has fewer channels. Undefined if the stream has none. */
export async function coreTrack(source: PacketSource, track: Track, signal?: AbortSignal): Promise<Track | undefined> {
  const [frames, core]: [Uint8Array[], PacketFilter] = [[], coreOnly(track)];
  let seen = 0;
  for await (const { data } of source.packets({ tracks: [track.number], signal })) {
    const frame = core(data);
    if (frame) frames.push(frame.slice());
    if (++seen === PROBED_PACKETS) break;
  }
  if (frames.length === 0) return undefined;
  async function* feed(): AsyncGenerator<Uint8Array> {
    yield* frames;
  }
  const codec = codecOf(track);
  const { streams } = await probeJson({ args: ['-f', codec, '-show_streams'], files: { [INPUT]: feed() }, signal });
  const { sample_rate, channels } = streams?.[0] ?? {};
  if (!channels) return undefined;
  return { ...track, codecId: `A_${codec.toUpperCase()}`, audio: { sampleRate: Number(sample_rate), channels } };
}
