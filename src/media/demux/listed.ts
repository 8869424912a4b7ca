// Containers that FFmpeg reads for us. ffprobe lists their packets.
import { type Rational, toNumber } from '../../engine/rational.ts';
import type { InputFile } from '../../platform/files.ts';
import { OUTPUT, runFfmpeg, runFfprobe, streamOutput } from '../ffmpeg/run.ts';
import { INPUT } from '../ffprobe.ts';
import type { VideoIndex } from '../index/video-index.ts';
import { BlockSource } from './block-source.ts';
import { cutPackets, type Demuxer, type Mark, type Payload } from './demuxer.ts';
import { endsEarly } from './ends-early.ts';
import { FLV_HEADER_BYTES, flvSetupFinder, movSetupFinder } from './new-setup.ts';

const NOTHING: Uint8Array = new Uint8Array();
/** For these containers ffprobe gives the place of a packet's header, and not of its data. */
const HEADER_BYTES: Record<string, number | undefined> = { ivf: 12, flv: FLV_HEADER_BYTES };
const AVI_HEADER_BYTES = 8;
/** In seconds. */
const FLV_GAP = 0.1;
const HOLE_BYTES = 256;
/** Has FFmpeg read an AVI by its index. */
export const BY_TABLE = '+sortdts';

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
    ...['-show_entries', 'packet=pts,dts,duration,size,pos,flags:packet_side_data=side_data_type'],
    ...['-of', 'csv=p=0', '-o', OUTPUT, INPUT],
  ];
  const headerBytes = HEADER_BYTES[container] ?? 0;
  const findSetup =
    container === 'flv' ? flvSetupFinder(file) : container === 'mov' ? movSetupFinder(file, index) : undefined;
  let [byte, size] = [0, 0];
  for await (const line of linesOf(streamOutput(runFfprobe, { args, files: { [INPUT]: file }, signal }))) {
    const fields = line.split(',');
    const [pts, dts, duration, length, position] = fields.map(Number);
    if (!(length > 0)) continue;
    [byte, size] = [Number.isNaN(position) ? byte : position + headerBytes, length];
    const time = Number.isNaN(pts) ? dts : pts;
    const mark: Mark = { offset: 0, byte, time, duration, key: fields[5][0] === 'K', hidden: fields[5][1] === 'D' };
    const setup = line.includes('New Extradata') ? await findSetup?.(byte) : undefined;
    yield { data: NOTHING, size, marks: [mark], setup };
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

/** `parsed` says that the scan needs the data. By the table, a packet counts as lost if its chunk has no name. */
async function* scanPackets(stream: ListedStream, flags: string, parsed: boolean, signal?: AbortSignal) {
  using source = new BlockSource(stream.file);
  const read = rangeReader(source);
  const isNamed = async (byte: number) =>
    /^\d\d[a-z]{2}/.test(String.fromCharCode(...(await read(byte - AVI_HEADER_BYTES, AVI_HEADER_BYTES))));
  let [end, latest] = [0, Infinity];
  for await (const payload of listPackets(stream, flags, signal)) {
    const [mark] = payload.marks;
    // FLV has no table, and FFmpeg steps over a hole without a word. Time is missing there, and the bytes are zeros.
    const skips =
      stream.container === 'flv' && mark && (mark.time - latest) * toNumber(stream.secondsPerTick) > FLV_GAP;
    const damage =
      skips &&
      mark.byte - end > 2 * HOLE_BYTES &&
      !(await read(Math.floor((end + mark.byte) / 2), HOLE_BYTES)).some(Boolean)
        ? [0]
        : undefined;
    if (mark) [end, latest] = [mark.byte + payload.size, mark.time];
    const lost = mark && flags.includes(BY_TABLE) && !(await isNamed(mark.byte));
    yield { ...payload, lost, damage, data: parsed && mark ? await read(mark.byte, payload.size) : NOTHING };
  }
}

function scans(stream: ListedStream, flags: string, parsed: boolean): Omit<Demuxer, 'packets'> {
  return {
    secondsPerTick: stream.secondsPerTick,
    framed: true,
    scan: (signal) => scanPackets(stream, flags, parsed, signal),
    scanByTable:
      stream.container === 'avi' ? (signal) => scanPackets(stream, flags + BY_TABLE, parsed, signal) : undefined,
  };
}

/** For containers that store each packet in one piece, as it is. */
export function tableDemuxer(stream: ListedStream, parsed: boolean): Demuxer {
  return {
    ...scans(stream, '+noparse+nofillin', parsed),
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

/** FFmpeg's `-fflags` for a run over an indexed opaque container. */
export const opaqueFlags = ({ sections }: VideoIndex): string =>
  `+discardcorrupt${OPAQUE_FLAGS}${sections[0].byTable ? BY_TABLE : ''}`;

/** Has FFmpeg start reading at the keyframe before a time of the container's clock. */
export const seekArguments = (seconds: number): string[] => [
  '-seek_timestamp',
  '1',
  '-noaccurate_seek',
  '-ss',
  seconds.toFixed(6),
];

/** For all other containers, whose packets only FFmpeg can take out. */
export function opaqueDemuxer(stream: ListedStream): Demuxer {
  const { file, container, index } = stream;
  return {
    ...scans(stream, OPAQUE_FLAGS, false),
    packets(indexed, entry, signal) {
      const { sizes } = indexed;
      const input = ['-f', container, '-fflags', opaqueFlags(indexed), '-i', INPUT];
      const args = [...input, '-map', `0:${index}`, '-c', 'copy', '-copyinkf', '-f', 'rawvideo', OUTPUT];
      const chunks = streamOutput(runFfmpeg, { args, files: { [INPUT]: file }, signal });
      const skip = sizes.subarray(0, entry.packet).reduce((sum, size) => sum + size, 0);
      return cutPackets(chunks, skip, sizes.subarray(entry.packet));
    },
  };
}
