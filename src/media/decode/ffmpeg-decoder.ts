// FFmpeg writes raw pictures to one pipe, and logs a label for each to another. Nothing is told by counting.
import { ONE, toNumber } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import { linesOf, opaqueFlags, seekArguments } from '../demux/listed.ts';
import { noteDvErrors } from '../dv-errors.ts';
import { Pipe } from '../ffmpeg/pipe.ts';
import { LOG } from '../ffmpeg/protocol.ts';
import { FfmpegError, OUTPUT, runFfmpeg, type RunOptions } from '../ffmpeg/run.ts';
import { INPUT } from '../ffprobe.ts';
import type { Look } from '../look.ts';
import { nutHeader, nutPacketHeader } from '../nut.ts';
import { codecOf, type Indexed } from '../packets.ts';
import { type Decoder, layoutOf, neededFrames, type Route } from './decoder.ts';

const WARNING_LEVEL = 24;
const LABEL = /^(-?\d+\.0+|nan)$/;
const CORRUPT = 'corrupt decoded frame';
/** How FFmpeg fails when not one picture came out. */
const NO_PICTURES = /Cannot determine format|processing the decoded data/;
/** No picture comes out later than this many packets after its own went in. */
const LONGEST_DELAY = 256;
/** Room for a few pictures lets the decoder work while we do. */
const PICTURES_AHEAD = 2;
/** With room for more, it works in bursts, and threads wake each other less often. */
const STEADY_PIPE = 2 ** 22;
/** What is read ahead of the decoder is wasted on a seek, so it is little. */
const LEAST_FEED = 2 ** 18;
const LARGEST_PIPE = 2 ** 25;
const LOG_PIPE = 2 ** 16;

interface Input {
  readonly args: readonly string[];
  readonly content: NonNullable<RunOptions['files']>[string];
  readonly stream: number;
  /** What labels a picture: a variable of the `setpts` filter. */
  readonly label: 'POS' | 'PTS';
  packetOf(label: number): number;
}

/** Labels by place in the feed, since FFmpeg replaces timestamps that it distrusts with its own guesses. */
function fedInput(video: Indexed, route: Route, signal: AbortSignal): Input {
  const packetAt = new Map<number, number>();
  async function* feed() {
    const header = nutHeader(codecOf(video), ONE);
    let position = header.length;
    yield header;
    for await (const { packet, key, parts } of neededFrames(video, route, signal)) {
      if (video.stream.codec === 'dvvideo') noteDvErrors(video.index, packet, parts[0]);
      for (const data of parts) {
        const packetHeader = nutPacketHeader({ pts: packet, key, data });
        packetAt.set(position + packetHeader.length, packet);
        position += packetHeader.length + data.length;
        yield* [packetHeader, data];
      }
    }
  }
  function packetOf(position: number): number {
    const packet = packetAt.get(position) ?? -1;
    for (const [place, old] of packetAt) {
      if (old >= packet - LONGEST_DELAY) break;
      packetAt.delete(place);
    }
    return packet;
  }
  const args = ['-f', 'nut', '-nofind_stream_info', '-fflags', '+noparse+nofillin', '-c:v', video.stream.codec];
  return { args, content: feed(), stream: 0, label: 'POS', packetOf };
}

function opaqueInput({ file, info, stream, index, demuxer }: Indexed, { entry }: Route): Input {
  let latest = entry.packet;
  function packetOf(stamp: number): number {
    const ahead = index.stamps.indexOf(stamp, latest + 1);
    const packet = ahead >= 0 ? ahead : index.stamps.indexOf(stamp, Math.max(entry.packet, latest - LONGEST_DELAY));
    latest = Math.max(latest, packet);
    return packet;
  }
  const time = index.stamps[entry.packet] * toNumber(demuxer.secondsPerTick);
  const seek = entry.firstFrame > 0 && time > 0 ? seekArguments(time) : [];
  const args = ['-f', info.container, '-fflags', opaqueFlags(index), ...seek];
  return { args, content: file, stream: stream.index, label: 'PTS', packetOf };
}

function argumentsFor(input: Input, look: Look, { fit }: Route): string[] {
  const { width, height } = fit ?? look;
  // The scaler does nothing unless the size changes in mid-stream or the samples have to be rearranged.
  const convert = look.steps.map(
    (format) => `scale=${width}:${height}:in_range=pc:out_range=pc:interl=-1,format=${format}`,
  );
  const bars = fit ? [`pad=${look.width}:${look.height}:-1:-1`] : [];
  const filters = [`setpts='print(${input.label},${WARNING_LEVEL});N/TB'`, ...convert, ...bars];
  return [
    ...['-v', 'repeat+warning', '-max_error_rate', '1', '-copyts'],
    ...[...input.args, '-flags2', '+showall', '-noautorotate', '-reinit_filter', '0', '-i', INPUT],
    ...['-map', `0:${input.stream}`, '-vf', filters.join(), '-fps_mode', 'passthrough', '-enc_time_base', '1'],
    ...['-f', 'rawvideo', '-avioflags', 'direct', OUTPUT],
  ];
}

export function ffmpegDecoder(video: Indexed, look: Look): Decoder {
  const { bytes } = layoutOf(look);
  return async function* (route, outerSignal) {
    const stop = new AbortController();
    const signal = AbortSignal.any([outerSignal, stop.signal]);
    const input = video.opaque ? opaqueInput(video, route) : fedInput(video, route, signal);
    using pictures = new Pipe(Math.min(Math.max(PICTURES_AHEAD * bytes, route.steady ? STEADY_PIPE : 0), LARGEST_PIPE));
    using log = new Pipe(LOG_PIPE);
    const files = { [INPUT]: input.content, [OUTPUT]: pictures, [LOG]: log };
    const run = runFfmpeg({
      args: argumentsFor(input, look, route),
      files,
      role: 'video decoder',
      feedAhead: Math.max(bytes / 2, LEAST_FEED),
      signal,
    });
    async function copyTo(target: Uint8Array): Promise<void> {
      if ((await pictures.readInto(target)) < bytes) throw new Error('FFmpeg wrote part of a picture.');
    }
    try {
      let corrupt = false;
      for await (const line of linesOf(log.chunks())) {
        corrupt ||= line.includes(CORRUPT);
        const label = LABEL.exec(line);
        // The end of the stream gets a label too.
        if (!label || !(await pictures.hasData())) continue;
        yield { packet: input.packetOf(Number(label[1])), corrupt, copyTo };
        corrupt = false;
      }
    } catch (error) {
      if (!(error instanceof FfmpegError)) throw error;
      if (!NO_PICTURES.test(error.message))
        throw new UserError(`${video.file.name} cannot be decoded: ${error.message}`);
    } finally {
      stop.abort();
      await run.catch(() => undefined);
    }
  };
}
