import { basename } from 'node:path';
import { toNanoseconds } from '../../engine/rational.ts';
import { cutAudioPackets } from '../../output/audio/cut-packets.ts';
import type { PacketStretch } from '../../output/stretches.ts';
import { interleave } from '../../matroska/interleave.ts';
import type { Track } from '../../matroska/model.ts';
import { openMatroska } from '../../matroska/reader.ts';
import { writeMatroska } from '../../matroska/writer.ts';
import { openSource } from '../../media/open-source.ts';
import { probeFile } from '../../media/probe.ts';
import { foreignSupply, type Supply, supplyOf } from '../../media/tracks/supply.ts';
import { withExtension } from '../../platform/file-names.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { openPath } from '../../platform/node/input.ts';
import type { Trim } from '../../sidecars/avisynth.ts';
import { MILLISECOND } from '../../sidecars/clock.ts';
import type { FrameTimes } from '../../sidecars/timecodes.ts';
import type { TrimsOptions } from './options.ts';
import type { Output } from './outputs.ts';

/** DGIndex and eac3to put the delay in the name of the file. */
function delayOf(path: string, given = /DELAY ?([+-]?\d+)/.exec(basename(path))?.[1] ?? '0'): number {
  if (!/^[+-]?\d+(\.\d+)?$/.test(given)) throw new UserError(`--delay must be in milliseconds, got "${given}".`);
  return Math.round(Number(given) * MILLISECOND);
}

function stretchesOf(trims: readonly Trim[], times: FrameTimes, delay: number): PacketStretch[] {
  let end = 0;
  return trims.map(({ first, last }) => {
    const start = end;
    const sourceStart = toNanoseconds(times.time(first)) - delay;
    const sourceEnd = last === undefined ? Infinity : toNanoseconds(times.time(last + 1)) - delay;
    end += sourceEnd - sourceStart;
    return { start, end, sourceStart, sourceEnd, toOutput: (time) => start + time - sourceStart };
  });
}

/** In a file with pictures, time counts from the first of them, as the trims do. */
async function openSound(file: InputFile): Promise<Supply> {
  const info = await probeFile(file);
  if (info.streams.some(({ type }) => type === 'video')) return supplyOf(await openSource(file));
  if (info.container !== 'matroska') return foreignSupply({ file, info });
  const matroska = await openMatroska(file);
  return {
    ...matroska,
    packets: ({ tracks, from }) => matroska.packets({ tracks, from: from ? { time: from } : undefined }),
  };
}

/** Raw AAC cannot say that it has SBR, which plays at twice the rate that it states. */
function withSbr(track: Track, name: string): Track {
  if (!track.codecId.startsWith('A_AAC') || !track.audio)
    throw new UserError(`--sbr is for AAC, which ${name} is not.`);
  const { sampleRate, outputSampleRate = sampleRate <= 24_000 ? 2 * sampleRate : sampleRate } = track.audio;
  return { ...track, audio: { ...track.audio, outputSampleRate } };
}

/** Every audio track of the file, cut to whole packets and joined. */
export async function audioOutput(
  path: string,
  trims: readonly Trim[],
  times: FrameTimes,
  options: TrimsOptions,
): Promise<Output> {
  const stretches = stretchesOf(trims, times, delayOf(path, options.delay));
  const supply = await openSound(await openPath(path));
  const audio = supply.tracks.filter(({ type }) => type === 'audio');
  if (audio.length === 0) throw new UserError(`${path} has no audio.`);
  if (audio.some(({ codecId }) => !codecId)) throw new UserError(`${path} has audio that Matroska cannot hold.`);
  const tracks = options.sbr ? audio.map((track) => withSbr(track, path)) : audio;

  async function* cut(track: Track) {
    const read = (from: number) => supply.packets({ tracks: [track.number], from: Math.max(from, 0) });
    let reached = -Infinity;
    for await (const packet of cutAudioPackets(track, read, stretches)) {
      reached = packet.time;
      yield packet;
    }
    if (reached < 0) throw new UserError(`${path} ends before any of the trims starts.`);
    const beyond = stretches.findIndex(({ start }) => start > reached);
    if (beyond >= 0) console.error(`${path} has no sound from the trim at frame ${trims[beyond].first} on.`);
  }
  const contents = { info: {}, tracks, editions: [], tags: [], attachments: [] };
  return {
    path: options.output ?? withExtension(path, 'cut.mka'),
    write: (file) => writeMatroska(file, contents, interleave(tracks.map(cut))),
  };
}
