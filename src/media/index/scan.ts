import { sameBytes } from '../../matroska/bytes.ts';
import type { Picture, Role } from '../bitstream/parser.ts';
import { readSetup, type Syntax } from '../bitstream/syntax.ts';
import { isWellFramed, joinUnits, looseUnits, unitSplitter, unitsOf } from '../bitstream/units.ts';
import { isZeroed, type Mark, type Payload } from '../demux/demuxer.ts';
import type { Programme } from '../demux/programme.ts';
import type { SoundForms } from '../demux/sound-forms.ts';
import type { SourcePart } from '../source.ts';

/** Their start codes may have one more zero in front. In other codecs, that byte ends the picture before. */
const LONG_START_CODES = ['h264', 'hevc'];

/** One packet, as found. The packets of a stream follow each other without a gap. */
export interface Scanned {
  /** Its place in the stream. */
  readonly start: number;
  /** The container packet that it starts in, with `offset` counted in the stream. */
  mark: Mark;
  /** Bytes from the first mark that has the same `byte`. */
  readonly skip: number;
  time: number;
  /** Missing if the packet has only headers, or nothing that can be read. */
  picture?: Picture;
  damaged?: boolean;
  /** The container's count breaks after it, so pictures may be missing there. */
  broken?: boolean;
  /** Another stream's count breaks here, so pictures may be missing a little before it. */
  doubted?: boolean;
  captions?: number[];
  /** Only where decoding might start. */
  headers?: Uint8Array;
  /** Only in a file that was opened with parts. */
  part?: SourcePart;
}

export interface Scan {
  readonly packets: readonly Scanned[];
  /** The place in the stream where the last packet ends. */
  readonly end: number;
  readonly cutShort: boolean;
  readonly subtitleIds: ReadonlySet<number>;
  readonly programme?: Programme;
  readonly soundForms?: SoundForms;
  /** How many packets were gone from their places. */
  readonly lost: number;
  /** See `VideoIndex`. */
  readonly setupChanges: boolean;
  readonly looseLengths?: number;
}

const SHORT_PACKET = 16;
const FAULTS = ['damaged', 'broken', 'doubted'] as const;

/** Finds the pictures in a stream, which it is given payload by payload. */
export class Scanner implements Scan {
  readonly packets: Scanned[] = [];
  end = 0;
  cutShort = false;
  readonly subtitleIds = new Set<number>();
  programme?: Programme;
  soundForms?: SoundForms;
  setupChanges = false;
  looseLengths?: number;
  lost = 0;
  private readonly split?: (piece: Uint8Array, complete: boolean) => void;
  /** The mark that the latest unit is in, then those that are still ahead. */
  private marks: { mark: Mark; resumeAt: number; padded: boolean; taken?: boolean }[] = [];
  private readonly faults = { damaged: [] as number[], broken: [] as number[], doubted: [] as number[] };
  /** Where the headers of the coming picture started. */
  private prefix?: number;
  private latestPicture?: Scanned;
  private headers: Uint8Array = new Uint8Array();

  constructor(
    private readonly syntax: Syntax | undefined,
    private readonly framed: boolean,
  ) {
    for (const unit of syntax?.setup ?? []) this.roleOf(unit);
    if (syntax && !framed) this.split = unitSplitter(syntax.framing, (unit, position) => this.readUnit(unit, position));
  }

  add(payload: Payload): void {
    const { data, size, marks, damage = [], breaks = [], cutShort = false, subtitleIds = [], programme } = payload;
    for (const mark of marks) {
      const [offset, last] = [this.end + mark.offset, this.marks.at(-1)];
      const resumeAt = last?.mark.byte === mark.byte ? last.resumeAt : offset;
      const padded = data[mark.offset] === 0 && LONG_START_CODES.includes(this.syntax?.codec ?? '');
      this.marks.push({ mark: { ...mark, offset }, resumeAt, padded });
    }
    for (const offset of damage) this.faults.damaged.push(this.end + offset);
    for (const offset of breaks) this.faults.broken.push(this.end + offset);
    for (const offset of payload.doubts ?? []) this.faults.doubted.push(this.end + offset);
    [this.programme, this.soundForms] = [programme, payload.soundForms];
    for (const id of subtitleIds) this.subtitleIds.add(id);
    this.cutShort ||= cutShort;
    if (this.framed && size > 0) this.addPacket(payload);
    else this.split?.(data, false);
    this.end += size;
  }

  private addPacket({ data, setup, lost = false }: Payload): void {
    const { syntax, packets } = this;
    const packet = this.startPacket(this.end);
    const isFirst = packets.length === 1;
    if (syntax && setup) {
      for (const unit of readSetup(syntax.codec, setup).setup) this.roleOf(unit);
      this.setupChanges = true;
    }
    if (isFirst && typeof syntax?.framing === 'number' && !isZeroed(data)) {
      const isLoose =
        !isWellFramed(data, syntax.framing) ||
        looseUnits(data, syntax.framing).length > unitsOf(data, syntax.framing).length;
      if (isLoose && looseUnits(data, syntax.framing).length > 1) this.looseLengths = syntax.framing;
    }
    const tidy = this.looseLengths ? joinUnits(looseUnits(data, this.looseLengths), this.looseLengths, true) : data;
    if (syntax && !lost && !isZeroed(data)) {
      unitSplitter(syntax.framing, (unit, position) => this.readUnit(unit, this.end + position))(tidy, true);
    }
    if (!syntax && !lost) packet.picture = {};
    // Packets with no picture are rare and short, such as the single byte that stands for a dropped frame.
    const isSound = !syntax || data.length <= SHORT_PACKET || isWellFramed(tidy, syntax.framing);
    if (packet.picture) packet.damaged = !isSound || (this.lost > 0 && !this.latestPicture);
    else if (lost || !isSound || isZeroed(data)) this.noteLoss(packet);
    if (packet.picture && !packet.picture.filler && !packet.picture.secondField) this.latestPicture = packet;
  }

  /** A hole starts somewhere within the packet before. */
  private noteLoss(packet: Scanned): void {
    this.lost++;
    packet.picture = { filler: true };
    if (this.latestPicture) this.latestPicture.damaged = true;
  }

  finish(): void {
    this.split?.(new Uint8Array(), true);
    this.noteDamage(Infinity);
    // A packed picture whose slot is past the end of the file is never shown.
    const last = this.packets.at(-1);
    if (this.framed && last && last.mark === this.packets.at(-2)?.mark) last.picture = { filler: true };
  }

  private roleOf(unit: Uint8Array): Role {
    try {
      return this.syntax?.parser.read(unit);
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private readUnit(unit: Uint8Array, position: number): void {
    const role = this.roleOf(unit);
    if (role === undefined) return;
    const start = this.prefix ?? position;
    this.prefix = role === 'prefix' ? start : undefined;
    if (typeof role === 'string') return;
    const current = this.packets.at(-1);
    const empty = this.framed && current?.picture === undefined ? current : undefined;
    if (role.secondField) this.takeCaptions(this.packets.findLast(({ picture }) => picture && !picture.secondField));
    if (role.secondField && !empty && (this.framed || !role.apart)) return;
    const packet = empty ?? this.startPacket(start > (current?.start ?? -1) ? start : position);
    packet.picture = role;
    this.takeCaptions(packet);
    if (role.key || role.intra) packet.headers = this.currentHeaders();
    if (role.filler) this.passTimeOn(packet);
  }

  private takeCaptions(packet?: Scanned): void {
    const captions = this.syntax?.parser.captions;
    if (packet && captions?.length) packet.captions = [...(packet.captions ?? []), ...captions.splice(0)];
  }

  /** A filler stands in the slot of a picture that was packed in with an earlier one. */
  private passTimeOn(filler: Scanned): void {
    const SLOTS_BACK = 8;
    const packed = this.packets.slice(-SLOTS_BACK).find(({ time }) => Number.isNaN(time));
    if (packed) packed.time = filler.time;
  }

  private currentHeaders(): Uint8Array {
    const headers = this.syntax?.headers() ?? this.headers;
    if (!sameBytes(headers, this.headers)) this.headers = headers;
    return this.headers;
  }

  private startPacket(position: number): Scanned {
    let passed = 0;
    while (this.marks[passed + 1]?.mark.offset <= position) passed++;
    this.marks.splice(0, passed);
    const [current] = this.marks;
    const { mark, resumeAt, padded, taken } = current;
    const start = padded && position === mark.offset + 1 ? mark.offset : position;
    this.noteDamage(start);
    current.taken = true;
    const packet = { start, mark, skip: start - resumeAt, time: taken ? NaN : mark.time };
    this.packets.push(packet);
    return packet;
  }

  /** Blames the latest packet for the damage up to `position`. */
  private noteDamage(position: number): void {
    for (const fault of FAULTS) {
      if (!(this.faults[fault][0] <= position)) continue;
      this.faults[fault] = this.faults[fault].filter((offset) => offset > position);
      const packet = this.packets.findLast(({ picture }) => !picture?.secondField);
      if (packet) packet[fault] = true;
    }
  }
}
