// DVD, Blu-ray and DVB subtitles. FFmpeg decodes the one that is on show.
import { pgsCutter } from '../../../output/subtitles/pgs.ts';
import { concat } from '../../../matroska/bytes.ts';
import type { Packet, Track } from '../../../matroska/model.ts';
import { matroskaStream } from '../../../matroska/stream.ts';
import { FfmpegError, OUTPUT, runFfmpeg, streamOutput } from '../../../media/ffmpeg/run.ts';
import { UserError } from '../../../platform/errors.ts';
import type { Drawer } from './drawer.ts';

/** FFmpeg makes an empty frame before each picture, with the same time. `fps` keeps the last of those. */
const ARGUMENTS = ['-f', 'matroska', '-i', '/in', '-filter_complex', '[0:s]fps=10,format=rgba', '-frames:v', '1'];
const AS_PNG = ['-c:v', 'png', '-compression_level', '1', '-f', 'image2pipe', OUTPUT];

/** The packets that make the picture of the last one. Blu-ray's may reuse what earlier ones defined. */
function neededFor(track: Track, packets: readonly Packet[]): Packet[] {
  if (track.codecId !== 'S_HDMV/PGS') return packets.slice(-1);
  const cutter = pgsCutter();
  for (const packet of packets) cutter.see(packet);
  return cutter.showing();
}

async function decode(track: Track, packets: readonly Packet[], signal: AbortSignal): Promise<ImageBitmap | undefined> {
  if (packets.length === 0) return undefined;
  const stream = matroskaStream(
    [{ ...track, number: 1 }],
    packets.map((packet) => ({ ...packet, track: 1, time: 0 })),
  );
  const chunks: Uint8Array[] = [];
  try {
    const run = { args: [...ARGUMENTS, ...AS_PNG], files: { '/in': stream }, signal };
    for await (const chunk of streamOutput(runFfmpeg, run)) chunks.push(chunk);
  } catch (error) {
    throw error instanceof FfmpegError ? new UserError(`This subtitle cannot be drawn (${error.message}).`) : error;
  }
  return chunks.length > 0 ? createImageBitmap(new Blob([concat(chunks)], { type: 'image/png' })) : undefined;
}

export function pictureDrawer(track: Track): Drawer {
  const packets: Packet[] = [];
  let last: { index: number; bitmap?: ImageBitmap } | undefined;
  return {
    add: (packet) => void packets.push(packet),
    async draw(time, _shown, _stored, signal) {
      const index = packets.findLastIndex((packet) => packet.time <= time);
      // Blu-ray's stay until the next one, whatever their blocks say.
      const duration = track.codecId === 'S_HDMV/PGS' ? undefined : packets[index]?.duration;
      if (index < 0 || time >= packets[index].time + (duration || Infinity)) return {};
      if (last?.index !== index)
        last = { index, bitmap: await decode(track, neededFor(track, packets.slice(0, index + 1)), signal) };
      return { bitmap: last.bitmap, overSource: true };
    },
  };
}
