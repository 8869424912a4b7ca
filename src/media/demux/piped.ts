// For codecs that we parse, in containers that we do not: FFmpeg takes the packets out, and we treat them as any others.
import { toNumber } from '../../engine/rational.ts';
import { type Cursor, streamCursor } from '../../matroska/cursor.ts';
import { OUTPUT, runFfmpeg, streamOutput } from '../ffmpeg/run.ts';
import { INPUT, parseRatio } from '../ffprobe.ts';
import { cutPackets, type Demuxer, type Payload } from './demuxer.ts';
import { type ListedStream, OPAQUE_FLAGS, seekArguments } from './listed.ts';

const NEWLINE = 10;
/** FFmpeg prints the least 64-bit number for a time that is missing. */
const NO_TIME = -(2 ** 62);
/** A seek aims this many seconds early, as containers list their keyframes by either kind of time. */
const SEEK_MARGIN = 1;

async function readLine(cursor: Cursor): Promise<string | undefined> {
  while (!cursor.ready.includes(NEWLINE)) if (!(await cursor.fill(cursor.ready.length + 1))) return undefined;
  return new TextDecoder().decode(cursor.take(cursor.ready.indexOf(NEWLINE) + 1));
}

/** Two outputs share the pipe, so that each packet follows a line about it. Its `byte` counts the packets' bytes. */
async function* readPackets(stream: ListedStream, seek: string[], signal?: AbortSignal): AsyncGenerator<Payload> {
  const { file, container, index, secondsPerTick } = stream;
  const output = (format: string) => [
    ...['-map', `0:${index}`, '-c', 'copy', '-copyinkf', '-avoid_negative_ts', 'disabled'],
    ...['-flush_packets', '1', '-f', format, OUTPUT],
  ];
  const input = ['-f', container, '-fflags', `+discardcorrupt${OPAQUE_FLAGS}`, ...seek, '-i', INPUT];
  const args = ['-copyts', '-copytb', '1', ...input, ...output('framecrc'), ...output('rawvideo')];
  const chunks = streamOutput(runFfmpeg, { args, files: { [INPUT]: file }, signal });
  const cursor = streamCursor(chunks);
  try {
    let [byte, scale] = [0, 1];
    for (let line = await readLine(cursor); line; line = await readLine(cursor)) {
      const tick = line.startsWith('#tb') && parseRatio(line.split(':')[1]);
      if (tick) scale = toNumber(tick) / toNumber(secondsPerTick);
      if (line.startsWith('#')) continue;
      const [, dts, pts, duration, size] = line.split(',').map(Number);
      if (!(await cursor.fill(size))) return;
      const time = Math.round(([pts, dts].find((stamp) => stamp > NO_TIME) ?? NaN) * scale);
      const key = (Number(/F=(\w+)/.exec(line)?.[1] ?? 1) & 1) === 1;
      yield { data: cursor.take(size), size, marks: [{ offset: 0, byte, time, duration: duration * scale, key }] };
      byte += size;
    }
  } finally {
    await chunks.return(undefined);
  }
}

export function pipedDemuxer(stream: ListedStream): Demuxer {
  return {
    secondsPerTick: stream.secondsPerTick,
    framed: true,
    scan: (signal) => readPackets(stream, [], signal),
    packets({ sizes, stamps, entries }, entry, signal) {
      const stamp = stamps[entry.packet];
      const seconds = stamp * toNumber(stream.secondsPerTick) - SEEK_MARGIN;
      // A seek counts only if it comes across the entry's own packet. Otherwise the file is read from its start.
      async function* fromEntry(): AsyncGenerator<Uint8Array> {
        let found = false;
        const seeks = entry !== entries[0] && entry.skip === 0 && seconds > 0;
        for await (const { data, marks } of seeks ? readPackets(stream, seekArguments(seconds), signal) : []) {
          const [{ time, key }] = marks;
          found ||= time === stamp && data.length === sizes[entry.packet];
          if (found) yield data;
          else if (key && time > stamp) break;
        }
        for await (const { data, marks } of found ? [] : readPackets(stream, [], signal)) {
          if (marks[0].byte >= entry.byte) yield data.subarray(marks[0].byte === entry.byte ? entry.skip : 0);
        }
      }
      return cutPackets(fromEntry(), 0, sizes.subarray(entry.packet));
    },
  };
}
