// The closed captions within a video, as a text track. FFmpeg's decoder plays their commands.
import { toNanoseconds } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { matroskaStream } from '../../matroska/stream.ts';
import { UserError } from '../../platform/errors.ts';
import { ERASE_DISPLAY, FIRST_FIELD } from '../bitstream/captions.ts';
import { ffmpegPackets } from '../ffmpeg/packets.ts';
import { FfmpegError } from '../ffmpeg/run.ts';
import type { Source } from '../source.ts';

export const captionTrack = (number: number): Track => ({
  number,
  type: 'subtitles',
  codecId: 'S_TEXT/UTF8',
  name: 'Closed captions',
  flags: { default: false, hearingImpaired: true },
});

/** The decoder takes every channel for one. A command of the second channel makes the text after it that channel's. */
function* firstChannel({ captions, clip }: Source): Generator<Packet> {
  const packetOf = (time: number, pair: number): Packet => ({
    ...{ track: 1, time, key: true },
    data: Uint8Array.of(FIRST_FIELD, pair >> 8, pair & 0xff),
  });
  const isCommand = (pair: number) => (pair & 0x7000) === 0x1000;
  const firstCommand = captions.find((pair, at) => at % 2 === 1 && isCommand(pair) && !(pair & 0x0800));
  // Where the first channel is unused, the second stands in.
  const wanted = firstCommand === undefined ? 0x0800 : 0;
  for (let at = 0, channel = wanted; at < captions.length; at += 2) {
    const [frame, pair] = captions.subarray(at, at + 2);
    if (isCommand(pair)) channel = pair & 0x0800;
    // Clearing the channel's bit flips the parity of its byte.
    const own = wanted && isCommand(pair) ? pair ^ 0x8800 : pair;
    if (channel === wanted) yield packetOf(toNanoseconds(clip.timeline.time(frame)), own);
  }
  yield packetOf(toNanoseconds(durationOf(clip.timeline)), ERASE_DISPLAY);
}

/** The decoder draws a grid of monospaced letters, which other players would show as its tags. */
function plainText(data: Uint8Array): string {
  const text = new TextDecoder().decode(data).replace(/<\/?font[^>]*>|\{\\[^}]*\}/g, '');
  const lines = text.replaceAll('\\h', ' ').split(/\r?\n/);
  return lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join('\n');
}

/** The cues in source time. */
export async function* captionPackets(source: Source, track: number, signal?: AbortSignal): AsyncGenerator<Packet> {
  const input = matroskaStream([{ ...captionTrack(1), codecId: 'S_EIA608' }], firstChannel(source));
  const args = ['-copyts', '-f', 'matroska', '-c:s', 'cc_dec', '-i', '/in', '-map', '0', '-c:s', 'subrip'];
  try {
    for await (const { time, duration, data } of ffmpegPackets({ args, files: { '/in': input }, signal })) {
      const text = plainText(data);
      if (text && duration) yield { track, time, duration, key: true, data: new TextEncoder().encode(text) };
    }
  } catch (error) {
    if (!(error instanceof FfmpegError)) throw error;
    throw new UserError(`The closed captions of ${source.file.name} cannot be read (${error.message}).`);
  }
}
