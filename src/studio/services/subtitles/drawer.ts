import type { Size } from '../../../engine/format.ts';
import type { Packet } from '../../../matroska/model.ts';
import type { PlainCue } from './plain-text.ts';

/** What the subtitles show at one moment. */
export interface Drawn {
  readonly bitmap?: ImageBitmap;
  /** The bitmap was placed for the source's frame, not for the cropped one. */
  readonly overSource?: boolean;
  /** Text with no fonts of its own, which the page sets in the system's. */
  readonly cues?: readonly PlainCue[];
  /** Why some of it could not be drawn. */
  readonly warning?: string;
}

/** Draws one track. Times are nanoseconds of the source. */
export interface Drawer extends Partial<Disposable> {
  /** Packets come in order of time, and drawing may start before the last has. */
  add(packet: Packet): void;
  /** `shown` is the size on the screen, and `stored` that of the video's frames. */
  draw(time: number, shown: Size, stored: Size, signal: AbortSignal): Promise<Drawn>;
}
