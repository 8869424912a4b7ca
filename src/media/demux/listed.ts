// Containers that FFmpeg reads for us. ffprobe lists their packets.
import { type Rational, toNumber } from '../../engine/rational.ts';
import type { InputFile } from '../../platform/files.ts';
import { OUTPUT, runFfmpeg, runFfprobe, streamOutput } from '../ffmpeg/run.ts';
import { INPUT, type ProbedStream } from '../ffprobe.ts';
import type { VideoIndex } from '../index/video-index.ts';
import { ChunkCount, holesAmong, type ListedChunk, type SoundHole } from './avi-sound.ts';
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
const AS_STORED = '+noparse+nofillin';
/** Has FFmpeg read an AVI by its index. */
export const BY_TABLE = '+sortdts';

export interface ListedStream {
  readonly file: InputFile;
  readonly container: string;
  /** FFmpeg's stream index. */
  readonly index: number;
  readonly secondsPerTick: Rational;
  /** The file's sound. */
  readonly sounds: readonly ProbedStream[];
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

interface ListedPacket extends ListedChunk {
  readonly duration: number;
  readonly flags: string;
  readonly hasSetup: boolean;
}

/** Of one stream, or of all. `byte` is NaN where FFmpeg does not know it. */
async function* packetList(
  { file, container }: ListedStream,
  index: number | undefined,
  flags: string,
  signal?: AbortSignal,
): AsyncGenerator<ListedPacket> {
  const args = [
    ...['-f', container, '-fflags', `+discardcorrupt${flags}`, '-skip_frame', 'nokey'],
    ...(index === undefined ? [] : ['-select_streams', `${index}`]),
    ...['-show_entries', 'packet=stream_index,pts,dts,duration,size,pos,flags:packet_side_data=side_data_type'],
    ...['-of', 'csv=p=0', '-o', OUTPUT, INPUT],
  ];
  for await (const line of linesOf(streamOutput(runFfprobe, { args, files: { [INPUT]: file }, signal }))) {
    const fields = line.split(',');
    const [stream, pts, dts, duration, size, byte] = fields.map(Number);
    const [time, hasSetup] = [Number.isNaN(pts) ? dts : pts, line.includes('New Extradata')];
    if (size > 0) yield { stream, time, duration, size, byte, flags: fields[6], hasSetup };
  }
}

/** Gives payloads without their data. `others` counts the packets of the file's other streams. */
async function* listPackets(
  stream: ListedStream,
  flags: string,
  signal?: AbortSignal,
  others?: ChunkCount,
): AsyncGenerator<Payload> {
  const { file, container, index } = stream;
  const headerBytes = HEADER_BYTES[container] ?? 0;
  const findSetup =
    container === 'flv' ? flvSetupFinder(file) : container === 'mov' ? movSetupFinder(file, index) : undefined;
  let [byte, size] = [0, 0];
  for await (const packet of packetList(stream, others ? undefined : index, flags, signal)) {
    if (packet.stream !== index) {
      others?.add(packet);
      continue;
    }
    [byte, size] = [Number.isNaN(packet.byte) ? byte : packet.byte + headerBytes, packet.size];
    const {
      time,
      duration,
      flags: [key, hidden],
    } = packet;
    const mark: Mark = { offset: 0, byte, time, duration, key: key === 'K', hidden: hidden === 'D' };
    const setup = packet.hasSetup ? await findSetup?.(byte) : undefined;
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

const isNamed = async (read: ReturnType<typeof rangeReader>, byte: number): Promise<boolean> =>
  /^\d\d[a-z]{2}/.test(String.fromCharCode(...(await read(byte - AVI_HEADER_BYTES, AVI_HEADER_BYTES))));

/** `parsed` says that the scan needs the data. By the table, a packet counts as lost if its chunk has no name. */
async function* scanPackets(
  stream: ListedStream,
  flags: string,
  parsed: boolean,
  signal?: AbortSignal,
  others?: ChunkCount,
) {
  using source = new BlockSource(stream.file);
  const read = rangeReader(source);
  let [end, latest] = [0, Infinity];
  for await (const payload of listPackets(stream, flags, signal, others)) {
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
    const lost = mark && flags.includes(BY_TABLE) && !(await isNamed(read, mark.byte));
    yield { ...payload, lost, damage, data: parsed && mark ? await read(mark.byte, payload.size) : NOTHING };
  }
}

async function soundHoles(stream: ListedStream, count: ChunkCount, signal?: AbortSignal): Promise<SoundHole[]> {
  using source = new BlockSource(stream.file);
  const read = rangeReader(source);
  const holes: SoundHole[] = [];
  for (const sound of stream.sounds.filter((each) => count.fallsShort(each))) {
    const chunks = packetList(stream, sound.index, AS_STORED + BY_TABLE, signal);
    holes.push(...(await holesAmong(chunks, sound, (byte) => isNamed(read, byte))));
  }
  return holes.sort((a, b) => a.start - b.start);
}

function scans(stream: ListedStream, flags: string, parsed: boolean): Omit<Demuxer, 'packets'> {
  const timing = { secondsPerTick: stream.secondsPerTick, framed: true };
  if (stream.container !== 'avi') return { ...timing, scan: (signal) => scanPackets(stream, flags, parsed, signal) };
  const count = new ChunkCount();
  return {
    ...timing,
    scan: (signal) => scanPackets(stream, flags, parsed, signal, stream.sounds.length > 0 ? count : undefined),
    scanByTable: (signal) => scanPackets(stream, flags + BY_TABLE, parsed, signal),
    soundHoles: (signal) => soundHoles(stream, count, signal),
  };
}

/** For containers that store each packet in one piece, as it is. */
export function tableDemuxer(stream: ListedStream, parsed: boolean): Demuxer {
  return {
    ...scans(stream, AS_STORED, parsed),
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
