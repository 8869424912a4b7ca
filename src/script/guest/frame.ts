import { UserError } from '../../platform/errors.ts';
import type { FrameFacts, Props } from '../protocol.ts';
import { ask, named } from './bridge.ts';
import type { Clip } from './clip.ts';
import type { Format } from './formats.ts';

/** One frame of a clip. Its pixels stay in the engine. */
export class Frame {
  readonly width: number;
  readonly height: number;
  readonly format: Format;
  /** Under VapourSynth's names. Only those of a `copy` can be changed. */
  readonly props: Props;
  /** Its number in its clip. */
  readonly n: number;

  /** @internal */
  constructor(
    /** @internal */
    readonly clip: Clip,
    { n, props }: Pick<FrameFacts, 'n' | 'props'>,
    writable = false,
  ) {
    this.width = clip.width;
    this.height = clip.height;
    this.format = clip.format;
    this.n = n;
    this.props = writable ? { ...props } : new Proxy(props, { set: refuseChange, deleteProperty: refuseChange });
    Object.freeze(this);
  }

  /** The same pixels, with properties that can be changed. */
  copy(): Frame {
    return new Frame(this.clip, this, true);
  }

  /** A copy of one row's samples. */
  getRow(y: number, plane = 0): number[] {
    return named('getRow', () => ask({ op: 'row', of: this.clip, n: this.n, plane, y }));
  }

  toString(): string {
    return `Frame ${this.n}, ${this.width}x${this.height} ${this.format.name}, ${JSON.stringify(this.props)}`;
  }
}

function refuseChange(): never {
  throw new UserError("A frame's properties cannot be changed. Change those of frame.copy().");
}
