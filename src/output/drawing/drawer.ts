// What the renderers of subtitles have in common. The viewer and a burn use the same ones.
import type { Rect, Size } from '../../engine/format.ts';
import type { Packet } from '../../matroska/model.ts';
import type { PlainCue } from './plain-text.ts';

/** The upright picture that subtitles are drawn for, in its own pixels. */
export interface Screen extends Size {
  /** Its width over its height, as it is displayed. */
  readonly aspect: number;
  /** Where all of the source's frame lies, in fractions of the screen. After a crop it reaches past the edges. */
  readonly source: Rect;
  /** The size of the source's frames. */
  readonly stored: Size;
  /** The source is BT.709 in limited range, on which players shift the colours of a script made for BT.601. */
  readonly isBt709: boolean;
}

/** One colour, as far as a byte for each pixel covers. Colours are sRGB with straight alpha, as 0xRRGGBBAA. */
export interface Mask extends Rect {
  readonly colour: number;
  readonly coverage: Uint8Array;
  readonly stride: number;
}

/** Numbers into a palette whose first colour is clear. It is scaled from `size` to its rectangle, which may be fractional. */
export interface Bitmap extends Rect {
  readonly size: Size;
  readonly pixels: Uint16Array;
  readonly palette: readonly number[];
}

export type Sprite = Mask | Bitmap;

/** What the subtitles show at one moment. */
export interface Drawn {
  /** The lowest first. */
  readonly sprites: readonly Sprite[];
  /** The words of plain text. */
  readonly cues?: readonly PlainCue[];
  /** Why some of it could not be drawn. */
  readonly warning?: string;
}

/** Draws one track. Times are in nanoseconds, and what a time shows does not depend on what was drawn before. */
export interface Drawer extends Partial<Disposable> {
  draw(time: number, screen: Screen): Promise<Drawn>;
}

/** A track's packets in order of time. The list may grow while it is being drawn. */
export type Cues = readonly Packet[];
