// A transport stream says in tables which PID carries what (ITU-T H.222.0, 2.4.4), and may change them as it goes.
import { lastWhere } from '../../engine/timeline.ts';
import { concat, sameBytes } from '../../matroska/bytes.ts';
import { crcOf } from '../bitstream/bits.ts';
import { frameFormat } from '../bitstream/sound-headers.ts';
import { hasStartCode, MPEG_TICKS_PER_SECOND, readPesHeader } from './pes.ts';
import { type SoundForm, SoundFormLog } from './sound-forms.ts';

const ASSOCIATION_TABLE = 0;
const PROGRAMME_TABLE = 2;
const TABLE_HEADER_BYTES = 8;
const CRC_BYTES = 4;
const NO_PID = -1;
/** The codecs of a stream type, by FFmpeg's name for one whose frames start the same way. */
const SOUND_TYPES: Record<string, string | undefined> = {
  ...{ 4: 'mp2', 15: 'aac', 17: 'aac_latm' },
  ...{ 129: 'ac3', 135: 'ac3', '6/106': 'ac3', '6/122': 'ac3' },
};
const VIDEO_TYPES = ['2', '16', '27', '36', '234'];
/** Descriptors that say what a private stream holds: teletext, subtitles, AC-3, E-AC-3, DTS. */
const CODEC_TAGS = [0x56, 0x59, 0x6a, 0x7a, 0x7b];
const LANGUAGE_TAGS = [0x0a, 0x56, 0x59];
const PRIVATE_TYPE = 6;

/** A stream as a programme's table lists it. */
interface Listed {
  readonly pid: number;
  readonly type: number;
  readonly descriptors: Uint8Array;
}

/** One stream of a programme through the whole recording, as it was first listed. */
export interface ProgrammeStream extends Listed {
  /** The PID that carries it from each place in the file on. */
  readonly pids: { readonly byte: number; readonly pid: number }[];
  /** Where its first packet is, if it has any. */
  firstByte?: number;
  /** The form of its sound from each place on. */
  readonly formats: readonly SoundForm[];
}

export interface Programme {
  readonly descriptors: Uint8Array;
  readonly streams: readonly ProgrammeStream[];
  /** The place in `streams` of the video that was followed. */
  readonly video: number;
}

export const pidAt = (bytes: Uint8Array, at: number): number => ((bytes[at] & 0x1f) << 8) | bytes[at + 1];
const lengthAt = (bytes: Uint8Array, at: number): number => ((bytes[at] & 0x0f) << 8) | bytes[at + 1];

function findDescriptor({ descriptors }: Listed, tags: readonly number[]): Uint8Array | undefined {
  for (let at = 0; at < descriptors.length; at += 2 + descriptors[at + 1]) {
    if (tags.includes(descriptors[at])) return descriptors.subarray(at);
  }
  return undefined;
}

/** Equal for streams of which one can go on from the other. MPEG-1 counts as MPEG-2. */
function kindOf(stream: Listed): string {
  if (stream.type === PRIVATE_TYPE) return `${PRIVATE_TYPE}/${findDescriptor(stream, CODEC_TAGS)?.[0]}`;
  return String(stream.type === 1 || stream.type === 3 ? stream.type + 1 : stream.type);
}

export const isVideo = (stream: Listed): boolean => VIDEO_TYPES.includes(kindOf(stream));

const languageOf = (stream: Listed) => String(findDescriptor(stream, LANGUAGE_TAGS)?.subarray(2, 5));
const latestPid = ({ pids }: ProgrammeStream) => pids[pids.length - 1].pid;

/** From the surest sign that a listed stream is a known one to the weakest. */
const LIKENESS: ((known: ProgrammeStream, listed: Listed) => boolean)[] = [
  (known, listed) => latestPid(known) === listed.pid && languageOf(known) === languageOf(listed),
  (known, listed) => languageOf(known) === languageOf(listed),
  (known, listed) => latestPid(known) === listed.pid,
  () => true,
];

function readProgrammeTable(table: Uint8Array): { descriptors: Uint8Array; listed: Listed[] } {
  let at = TABLE_HEADER_BYTES + 2;
  const descriptorsAt = (from: number) => table.slice(from + 2, (at = from + 2 + lengthAt(table, from)));
  const descriptors = descriptorsAt(at);
  const listed: Listed[] = [];
  while (at + 5 + CRC_BYTES <= table.length) {
    listed.push({ type: table[at], pid: pidAt(table, at + 1), descriptors: descriptorsAt(at + 3) });
  }
  return { descriptors, listed };
}

/** Tells of each packet in turn whether it is a stream's. A new PID takes over at the start of a PES packet. */
export function pidFollower(pids: ProgrammeStream['pids']): (pid: number, starts: boolean, byte: number) => boolean {
  let current = NO_PID;
  return (pid, starts, byte) => {
    if (starts) {
      const wanted = pids[lastWhere(pids.length, (each) => pids[each].byte <= byte)];
      if (pid === wanted.pid && byte >= wanted.byte) current = pid;
      else if (pid === current) current = NO_PID;
    }
    return pid === current;
  };
}

/** Follows the programme that has a given video through a recording, whatever becomes of its PIDs. */
export class ProgrammeFollower {
  /** Until a table lists the video. */
  programme?: Programme;
  readonly videoPids: ProgrammeStream['pids'];
  private readonly streams: ProgrammeStream[] = [];
  private number?: number;
  /** The PID of each programme's table, by its number. */
  private tablePids = new Map<number, number>();
  /** The programmes that came when ours went. One of them may be its successor. */
  private newcomers: number[] = [];
  private readonly unfinished = new Map<number, Uint8Array>();
  private readonly latest = new Map<string, Uint8Array>();
  private readonly sound = new SoundFormLog();

  constructor(private readonly videoPid: number) {
    this.videoPids = [{ byte: 0, pid: videoPid }];
  }

  /** Whether a packet that starts nothing is of interest. */
  awaits(pid: number): boolean {
    return this.unfinished.size > 0 && this.unfinished.has(pid);
  }

  read(pid: number, starts: boolean, payload: Uint8Array, byte: number): void {
    if (starts && hasStartCode(payload, 0)) return this.readPes(pid, payload, byte);
    if (pid !== 0 && ![...this.tablePids.values()].includes(pid)) return;
    const earlier = this.unfinished.get(pid);
    if (starts && earlier) this.readTables(pid, concat([earlier, payload.subarray(1, 1 + payload[0])]), byte);
    this.readTables(pid, starts ? payload.slice(1 + payload[0]) : concat([earlier ?? payload, payload]), byte);
  }

  private readPes(pid: number, payload: Uint8Array, byte: number): void {
    const stream = this.streams.find((each) => latestPid(each) === pid);
    if (!stream) return;
    stream.firstByte ??= byte;
    const { end, time } = readPesHeader(payload, 0);
    const format = frameFormat(SOUND_TYPES[kindOf(stream)] ?? '', payload.subarray(end));
    this.sound.note(this.streams.indexOf(stream), byte, time / MPEG_TICKS_PER_SECOND, format);
  }

  private readTables(pid: number, bytes: Uint8Array, byte: number): void {
    const STUFFING = 0xff;
    this.unfinished.delete(pid);
    for (let at = 0; at < bytes.length && bytes[at] !== STUFFING;) {
      const end = at + 3 + lengthAt(bytes, at + 1);
      if (at + 3 > bytes.length || end > bytes.length) return void this.unfinished.set(pid, bytes.subarray(at));
      const table = bytes.subarray(at, (at = end));
      const number = table[3] * 256 + table[4];
      const name = pid === 0 ? '' : `${pid}/${number}`;
      const inForce = table[5] & 1;
      if (!inForce || sameBytes(table, this.latest.get(name) ?? new Uint8Array()) || crcOf(table, -1) !== 0) continue;
      this.latest.set(name, table);
      if (table[0] === ASSOCIATION_TABLE && pid === 0) this.readAssociations(table);
      if (table[0] === PROGRAMME_TABLE) this.readProgramme(number, table, byte);
    }
  }

  private readAssociations(table: Uint8Array): void {
    const before = this.tablePids;
    this.tablePids = new Map();
    for (let at = TABLE_HEADER_BYTES; at + 4 + CRC_BYTES <= table.length; at += 4) {
      this.tablePids.set(table[at] * 256 + table[at + 1], pidAt(table, at + 2));
    }
    const gone = this.number !== undefined && !this.tablePids.has(this.number);
    this.newcomers = gone ? [...this.tablePids.keys()].filter((number) => !before.has(number)) : [];
    // A programme that comes back has the table that it had before.
    for (const name of this.latest.keys()) if (name) this.latest.delete(name);
  }

  private readProgramme(number: number, table: Uint8Array, byte: number): void {
    const { descriptors, listed } = readProgrammeTable(table);
    if (!this.programme) {
      const video = listed.findIndex(({ pid }) => pid === this.videoPid);
      if (video < 0) return;
      for (const stream of listed) this.add(stream, 0);
      this.streams[video] = { ...this.streams[video], pids: this.videoPids };
      [this.number, this.programme] = [number, { descriptors, streams: this.streams, video }];
    } else if (number === this.number || (this.newcomers.includes(number) && listed.some(isVideo))) {
      [this.number, this.newcomers] = [number, []];
      this.update(listed, byte);
    }
  }

  private add(listed: Listed, byte: number): void {
    this.streams.push({ ...listed, pids: [{ byte, pid: listed.pid }], formats: this.sound.of(this.streams.length) });
  }

  private update(listed: readonly Listed[], byte: number): void {
    const [unclaimed, absent] = [new Set(listed), new Set(this.streams)];
    for (const isLike of LIKENESS) {
      for (const known of absent) {
        const match = [...unclaimed].find((each) => kindOf(each) === kindOf(known) && isLike(known, each));
        if (!match) continue;
        unclaimed.delete(match);
        absent.delete(known);
        if (match.pid !== latestPid(known)) known.pids.push({ byte, pid: match.pid });
      }
    }
    for (const known of absent) {
      if (listed.some(({ pid }) => pid === latestPid(known))) known.pids.push({ byte, pid: NO_PID });
    }
    for (const stream of unclaimed) this.add(stream, byte);
  }
}
