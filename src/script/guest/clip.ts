import type { Rational } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import { type ClipFacts, type FrameFacts, type Props, scriptLineOf } from '../protocol.ts';
import { ask, named } from './bridge.ts';
import { remember } from './forgetting.ts';
import { type Format, formats } from './formats.ts';
import { Frame } from './frame.ts';
import { setOutput } from './outputs.ts';
import { sliceRange } from './slice.ts';

export type Arguments = Record<string, unknown>;

/** A video that is made only when its frames are asked for. Every filter is a method: `clip.std.Crop({ left: 8 })`. */
export class Clip {
  readonly width: number;
  readonly height: number;
  readonly numFrames: number;
  readonly format: Format;
  /** 0/1 if the rate varies. It counts as its value in arithmetic. */
  readonly fps: Rational & { valueOf(): number };
  /** The properties of the clip as a whole. Single frames may differ. */
  readonly props: Readonly<Props>;
  readonly #number: number;

  private constructor({ clip, width, height, numFrames, format, fps, props }: ClipFacts) {
    const { num, den } = fps ?? { num: 0, den: 1 };
    this.#number = clip;
    this.width = width;
    this.height = height;
    this.numFrames = numFrames;
    this.format = formats[format];
    this.fps = Object.freeze({ num, den, valueOf: () => num / den, toString: () => `${num}/${den}` });
    this.props = Object.freeze(props);
    Object.freeze(this);
  }

  /** @internal */
  static from(facts: ClipFacts): Clip {
    const clip = new Clip(facts);
    remember(facts.clip, clip);
    return clip;
  }

  /** @internal */
  toJSON(): { clip: number } {
    return { clip: this.#number };
  }

  toString(): string {
    const rate = this.fps.num === 0 ? 'a variable rate' : `${this.fps.toString()} fps`;
    return `Clip ${this.width}x${this.height} ${this.format.name}, ${this.numFrames} frames at ${rate}`;
  }

  /** As `clip[start:end:step]` in Python: `end` is left out, and negative numbers count from the end. */
  slice(start?: number | null, end?: number | null, step?: number | null): Clip {
    const { first, last, step: by } = named('slice', () => sliceRange(this.numFrames, start, end, step));
    const range = callEngine('std.Trim', { first: Math.min(first, last), last: Math.max(first, last) }, this);
    const directed = by < 0 ? callEngine('std.Reverse', {}, range) : range;
    const cycle = Math.abs(by);
    return cycle === 1 || first === last ? directed : callEngine('std.SelectEvery', { cycle, offsets: 0 }, directed);
  }

  /** This clip, then the others. */
  concat(...others: (Clip | readonly Clip[])[]): Clip {
    return callEngine('std.Splice', { clips: [this, ...others.flat()] });
  }

  repeat(times: number): Clip {
    if (times === undefined) throw new UserError('repeat: the number of times is required.');
    return callEngine('std.Loop', { times }, this);
  }

  getFrame(n: number): Frame {
    return new Frame(
      this,
      named('getFrame', () => ask<FrameFacts>({ op: 'frame', of: this, n })),
    );
  }

  *frames(): Generator<Frame> {
    for (let n = 0; n < this.numFrames; n++) yield this.getFrame(n);
  }

  /** The frames that start a new scene, in order and without frame 0. The first call reads the whole clip. */
  sceneChanges(): number[] {
    return named('sceneChanges', () => ask<number[]>({ op: 'scenes', of: this }));
  }

  /** Makes it the script's output of that number. `alpha` is a grey clip of the same size, depth and length. */
  setOutput(index = 0, alpha?: Clip): void {
    if (alpha !== undefined && !(alpha instanceof Clip)) throw new UserError('setOutput: alpha must be a clip.');
    setOutput(index, this, alpha);
  }
}

/** JSON would turn what it cannot carry into nothing, and the filter would then take its default without a word. */
export function sendable(args: Arguments): Arguments {
  const given = Object.entries(args).filter(([, value]) => value !== undefined && value !== null);
  const checked = given.map(([name, value]) => {
    const listed = ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value;
    for (const each of Array.isArray(listed) ? listed : [listed]) {
      const plain = typeof each === 'string' || typeof each === 'boolean' || Number.isFinite(each);
      if (plain || each instanceof Clip || Object.values(formats).includes(each)) continue;
      throw new UserError(
        `${name} cannot be ${typeof each === 'function' ? 'a function' : Object(each) === each ? 'an object' : String(each)}.`,
      );
    }
    return [name, listed];
  });
  return Object.fromEntries(checked);
}

export const shortName = (id: string): string => id.slice(id.indexOf('.') + 1);

/** Calls one of the engine's own filters. */
export function callEngine(id: string, given: Arguments, chained?: Clip): Clip {
  const args = named(shortName(id), () => sendable(given));
  const { advice, ...facts } = ask<ClipFacts & { advice?: string }>({ op: 'filter', id, args, chained });
  if (advice)
    ask({ op: 'log', level: 'advice', text: `${id}: ${advice}`, line: scriptLineOf(new Error().stack ?? '') });
  return Clip.from(facts);
}
