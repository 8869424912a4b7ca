import { durationOf } from '../engine/timeline.ts';
import { pcmFormatOf } from '../media/tracks/decode-audio.ts';
import { cutAudioPackets } from './audio/cut-packets.ts';
import { cutSamples } from './audio/cut-samples.ts';
import { encodeAudio, encoderFormat } from './audio/encode.ts';
import type { OpenTrack } from './open-track.ts';
import type { AudioPlan } from './plan-tracks.ts';
import type { ExportPlan } from './plan.ts';
import { inNanoseconds } from './stretches.ts';

export async function openAudio(
  { track, supply, recode }: AudioPlan,
  { stretches, video }: ExportPlan,
  signal: AbortSignal,
): Promise<OpenTrack> {
  if (!recode) {
    const read = (from: number) => supply.packets({ tracks: [track.number], from, signal });
    return { tracks: [track], packets: cutAudioPackets(track, read, stretches.map(inNanoseconds)) };
  }
  const { timed, stream, encoding } = recode;
  const format = encoderFormat(encoding.codec, pcmFormatOf(stream));
  const samples = cutSamples(timed, stream, format, { stretches, duration: durationOf(video.clip.timeline), signal });
  return encodeAudio(samples, format, encoding, track, signal);
}
