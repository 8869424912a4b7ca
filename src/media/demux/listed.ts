// Containers that FFmpeg reads for us. ffprobe lists their packets.
import type { Rational } from '../../engine/rational.ts';
import type { InputFile } from '../../platform/files.ts';
import { OUTPUT, runFfmpeg, runFfprobe, streamOutput } from '../ffmpeg/run.ts';
import { INPUT } from '../ffprobe.ts';
import { BlockSource } from './block-source.ts';
import { cutPackets, type Demuxer, type Mark, type Payload } from './demuxer.ts';
import { endsEarly } from './ends-early.ts';

const NOTHING: Uint8Array = new Uint8Array();
const IVF_HEADER_BYTES = 12;

export interface ListedStream {
  readonly file: InputFile;
  readonly container: string;
  /** FFmpeg's stream index. */
  readonly index: number;
  readonly secondsPerTick: Rational;
}

export async function* linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const chunk of chunks) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split('\n');
    rest = lines.pop() ?? '';
    yield* lines;
  }
}

/** Gives payloads without their data. */
async function* listPackets(stream: ListedStream, flags: string, signal?: AbortSignal): AsyncGenerator<Payload> {
  const { file, container, index } = stream;
  const args = [
    ...['-f', container, '-fflags', `+discardcorrupt${flags}`, '-skip_frame', 'nokey', '-select_streams', `${index}`],
    ...['-show_entries', 'packet=pts,dts,duration,size,pos,flags', '-of', 'csv=p=0', '-o', OUTPUT, INPUT],
  ];
  // Only for IVF does ffprobe give the place of a packet's header, and not of its data.
  const headerBytes = container === 'ivf' ? IVF_HEADER_BYTES : 0;
  let [byte, size] = [0, 0];
  for await (const line of linesOf(streamOutput(runFfprobe, { args, files: { [INPUT]: file }, signal }))) {
    const fields = line.split(',');
    const [pts, dts, duration, length, position] = fields.map(Number);
    if (!(length > 0)) continue;
    [byte, size] = [Number.isNaN(position) ? byte : position + headerBytes, length];
    const time = Number.isNaN(pts) ? dts : pts;
    const mark: Mark = { offset: 0, byte, time, duration, key: fields[5][0] === 'K', hidden: fields[5][1] === 'D' };
    yield { data: NOTHING, size, marks: [mark] };
  }
  yield { data: NOTHING, size: 0, marks: [], cutShort: await endsEarly(file, container, byte + size) };
}

/** Reads scattered ranges that mostly follow each other, through one block. Each is valid until the next. */
function rangeReader(source: BlockSource): (start: number, length: number) => Promise<Uint8Array> {
  let [block, blockStart] = [NOTHING, 0];
  return async (start, length) => {
    if (start < blockStart || start + length > blockStart + block.length) {
      [block, blockStart] = [(await source.read(start, length)).block, start];
    }
    return block.subarray(start - blockStart, start - blockStart + length);
  };
}

/** For containers that store each packet in one piece, as it is. `parsed` says that the scan needs the data. */
export function tableDemuxer(stream: ListedStream, parsed: boolean): Demuxer {
  return {
    secondsPerTick: stream.secondsPerTick,
    framed: true,
    async *scan(signal) {
      using source = new BlockSource(stream.file);
      const read = rangeReader(source);
      for await (const payload of listPackets(stream, '+noparse+nofillin', signal)) {
        const [mark] = payload.marks;
        yield parsed && mark ? { ...payload, data: await read(mark.byte, payload.size) } : payload;
      }
    },
    async *packets({ bytes, sizes }, entry, signal) {
      using source = new BlockSource(stream.file);
      const read = rangeReader(source);
      for (let packet = entry.packet; packet < sizes.length; packet++) {
        signal?.throwIfAborted();
        yield { data: (await read(bytes[packet], sizes[packet])).slice() };
      }
    },
  };
}

/** Every run over an opaque container must have these, so that all see the same packets with the same times. */
export const OPAQUE_FLAGS = '+genpts';

/** For all other containers, whose packets only FFmpeg can take out. */
export function opaqueDemuxer(stream: ListedStream): Demuxer {
  const { file, container, index, secondsPerTick } = stream;
  return {
    secondsPerTick,
    framed: true,
    scan: (signal) => listPackets(stream, OPAQUE_FLAGS, signal),
    packets({ sizes }, entry, signal) {
      const input = ['-f', container, '-fflags', `+discardcorrupt${OPAQUE_FLAGS}`, '-i', INPUT];
      const args = [...input, '-map', `0:${index}`, '-c', 'copy', '-copyinkf', '-f', 'rawvideo', OUTPUT];
      const chunks = streamOutput(runFfmpeg, { args, files: { [INPUT]: file }, signal });
      const skip = sizes.subarray(0, entry.packet).reduce((sum, size) => sum + size, 0);
      return cutPackets(chunks, skip, sizes.subarray(entry.packet));
    },
  };
}
