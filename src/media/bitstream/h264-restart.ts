// An open keyframe of H.264 counts on from the pictures before it, so no other pictures may take their place. This
// makes it an IDR, by changing slice headers alone: frame numbers and order counts start again from it, and nothing
// names a picture that was left out. The pictures decode to the same pixels.
import { UserError } from '../../platform/errors.ts';
import { Bits } from './bits.ts';
import { type Edit, edited, fixed, growthOf, ue } from './edit.ts';
import {
  type Pps,
  readPps,
  readSlice,
  readSps,
  type Slice,
  skipSliceEnd,
  type Sps,
  usesLongTerm,
} from './h264-headers.ts';
import {
  distanceOf,
  listsOf,
  parityOf,
  periodOf,
  type Reference,
  release,
  releasedBy,
  type StoredFrame,
} from './h264-references.ts';
import { IDR, orderCounter, PPS, SLICE, SPS } from './h264.ts';

const [SUBTRACT, END_OF_CHANGES] = [0, 3];
const [END_OF_OPERATIONS, UNMARK] = [0, 1];
/** A picture that is missing this many frames after the keyframe was missing in the source too. */
const SETTLING_FRAMES = 32;

interface Current {
  readonly slice: Slice;
  readonly isReference: boolean;
  readonly isKept: boolean;
  readonly number: number;
  /** Of its top and bottom fields. */
  readonly orders: readonly number[];
  readonly order: number;
  readonly released: readonly (Reference | undefined)[];
}

export class H264Restart {
  private readonly sequenceSets = new Map<number, Sps>();
  private readonly pictureSets = new Map<number, Pps>();
  private readonly countOrder = orderCounter();
  private frames: StoredFrame[] = [];
  /** By how much the number of each kept frame has been lowered. */
  private readonly shifts = new WeakMap<StoredFrame, number>();
  private shift = 0;
  private current?: Current;
  private key?: Current;
  /** The source has started its counts again by itself. */
  private isOver = false;

  /** `idrId` must differ from that of an IDR just before. */
  constructor(
    private readonly fileName: string,
    private readonly idrId: number,
  ) {}

  /**
   * Takes every unit in stored order, best from a keyframe earlier, and gives it as it is to be written. The first
   * picture that is kept is the keyframe.
   */
  take(unit: Uint8Array, isKept: boolean): Uint8Array {
    if (this.isOver) return unit;
    try {
      const bits = new Bits(unit, true);
      const [reference, type] = [bits.skip(1).read(2) !== 0, bits.read(5)];
      if (type === SPS) this.keep(this.sequenceSets, readSps(bits));
      if (type === PPS) this.keep(this.pictureSets, readPps(bits));
      if (type !== SLICE && type !== IDR) return unit;
      const kind = { idr: type === IDR, reference };
      this.isOver = (kind.idr && isKept) || Boolean(this.current?.isKept && this.current.slice.resets);
      const slice = readSlice(bits, kind, (id) => {
        const pps = this.pictureSets.get(id);
        return { pps, sps: pps && this.sequenceSets.get(pps.sps) };
      });
      // The further slices of a picture that starts the counts again still go by the old ones.
      if (slice && !slice.first && !kind.idr) this.isOver = false;
      if (!slice || this.isOver) return unit;
      const current = slice.first || !this.current ? this.start(slice, kind, isKept) : this.current;
      return isKept ? this.rewrite(unit, bits, slice, current) : unit;
    } catch (error) {
      // Damage stays as it is.
      if (error instanceof RangeError) return unit;
      throw error;
    }
  }

  private keep<Set extends { id: number }>(sets: Map<number, Set>, set: Set): void {
    sets.set(set.id, set);
  }

  private finish({ slice, isReference, isKept, number, orders, released }: Current): void {
    if (!isReference) return;
    this.frames = slice.resets ? [] : release(this.frames, released);
    let frame = this.frames.at(-1);
    if (frame?.number !== number) {
      this.frames.push((frame = { number, fields: [undefined, undefined] }));
      if (isKept) this.shifts.set(frame, this.shift);
      else this.shift++;
    }
    const parity = parityOf(slice);
    for (const field of parity === undefined ? [0, 1] : [parity]) frame.fields[field] = orders[field];
  }

  private start(slice: Slice, kind: { idr: boolean; reference: boolean }, isKept: boolean): Current {
    if (this.current) this.finish(this.current);
    const before = this.current?.number ?? 0;
    const number = before + ((slice.frameNumber - before) & (2 ** slice.sps.frameNumberBits - 1));
    if (kind.idr || (!this.key && number > before + 1)) this.frames = [];
    const orders = this.countOrder(slice, kind);
    const order = slice.field ? orders[parityOf(slice) ?? 0] : Math.min(...orders);
    const released = kind.reference ? releasedBy(this.frames, slice, number) : [];
    this.current = { slice, isReference: kind.reference, isKept, number, orders, order, released };
    if (isKept && !this.key) [this.key, this.shift] = [this.current, number];
    return this.current;
  }

  /** The index has seen only the first slice of each frame. */
  private refuse(what: string): never {
    throw new UserError(`The H.264 video of ${this.fileName} has ${what}, so it cannot be cut smartly. Choose x264.`);
  }

  private rewrite(unit: Uint8Array, bits: Bits, slice: Slice, current: Current): Uint8Array {
    const { sps, pps, at } = slice;
    const key = this.key ?? current;
    const isKey = current === key;
    if (isKey && !(slice.intra && current.isReference)) this.refuse('keyframes that lean on other pictures');
    const numberEnd = at.frameNumber + sps.frameNumberBits;
    const edits: Edit[] = [[at.frameNumber, numberEnd, fixed(current.number - this.shift, sps.frameNumberBits)]];
    if (isKey) edits.unshift([3, 8, fixed(IDR, 5)]);
    if (isKey) edits.push([at.order, at.order, ue(this.idrId)]);
    if (sps.order.type === 0)
      edits.push([at.order, at.order + sps.order.bits, fixed(slice.order - key.order, sps.order.bits)]);
    edits.push(...(isKey ? [[...at.marking, '00'] as const] : this.referenceEdits(slice, current, key)));
    if (pps.cabac && growthOf(edits) % 8 !== 0) {
      const end = skipSliceEnd(bits, slice).position;
      edits.push([end, end + (-end & 7), '1'.repeat(-(end + growthOf(edits)) & 7)]);
    }
    return edited(unit, edits);
  }

  /** Names each reference outright for as long as a decoder holds other frames than it does for the source. */
  private referenceEdits(slice: Slice, { number, order, released, isReference }: Current, key: Current): Edit[] {
    const { frames, shifts, shift } = this;
    const differs = frames.some((frame) => shifts.get(frame) !== shift);
    if (!differs && number - key.number > SETTLING_FRAMES) return [];
    if (usesLongTerm(slice)) this.refuse('open keyframes with long-term references');
    const lists = listsOf(frames, slice, number, order);
    if (!differs && [...lists.flat(), ...released].every(Boolean)) return [];

    const distanceTo = (reference?: Reference) => {
      const own = reference && shifts.get(reference.frame);
      if (!reference || own === undefined) return undefined;
      return distanceOf(number - shift - (reference.frame.number - own), reference.parity, slice);
    };
    const spelt = lists.map((list) => {
      const distances = list.map(distanceTo);
      // No block refers to a picture from before a keyframe, so any other may stand in its place.
      const spare = distances.find((each) => each !== undefined) ?? distanceTo({ frame: frames[0], parity: 0 });
      let last = 0;
      const steps = distances.map((distance = spare ?? 1) => {
        const step = (distance - last - 1) & (periodOf(slice) - 1);
        last = distance;
        return ue(SUBTRACT) + ue(step);
      });
      return `1${steps.join('')}${ue(END_OF_CHANGES)}`;
    });
    const edits: Edit[] = [[...slice.at.changes, spelt.join('')]];
    if (!isReference || slice.resets) return edits;
    const gone = released.map(distanceTo).filter((distance) => distance !== undefined);
    const operations = gone.map((distance) => ue(UNMARK) + ue(distance - 1)).join('');
    return [...edits, [...slice.at.marking, operations ? `1${operations}${ue(END_OF_OPERATIONS)}` : '0']];
  }
}
