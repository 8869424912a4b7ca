// Which part of an earlier clip's picture a later one shows, from what the clips between them declare.
import { type Clip, type Framing, isClip, type Turn } from './clip.ts';
import type { Rect, Size } from './format.ts';

export const WHOLE: Rect = { left: 0, top: 0, width: 1, height: 1 };

/** `inner` is in fractions of `outer`. */
const within = (outer: Rect, inner: Rect): Rect => ({
  left: outer.left + inner.left * outer.width,
  top: outer.top + inner.top * outer.height,
  width: outer.width * inner.width,
  height: outer.height * inner.height,
});

const fractionsOf = ({ left, top, width, height }: Rect, size: Size): Rect => ({
  left: left / size.width,
  top: top / size.height,
  width: width / size.width,
  height: height / size.height,
});

function turned({ left, top, width, height }: Rect, turn: Turn): Rect {
  if (turn === 'transposed') return { left: top, top: left, width: height, height: width };
  return {
    left: turn === 'flipped' ? left : 1 - left - width,
    top: turn === 'mirrored' ? top : 1 - top - height,
    width,
    height,
  };
}

/** In order from `source` to `clip`, with rectangles in fractions. */
function framingsBetween(source: Clip, clip: Clip): Framing[] {
  const framings: Framing[] = [];
  for (let later = clip; later !== source;) {
    const {
      inputs: [input],
      framing,
    } = later;
    if (!isClip(input)) break;
    if (framing) framings.push(typeof framing === 'string' ? framing : fractionsOf(framing, input));
    later = input;
  }
  return framings.reverse();
}

/**
 * The part of `source` that `clip` shows, in fractions of its sides. A clip that does not come from `source` is measured
 * against the one that it does come from. A turn counts only once it is undone, as around a filter that works on
 * columns: a picture that stays turned is shown in the place of the one that it was made from.
 */
export function shownPart(clip: Clip, source: Clip): Rect {
  const open: { turn?: Turn; part: Rect }[] = [{ part: WHOLE }];
  function narrow(part: Rect): void {
    const last = open[open.length - 1];
    last.part = within(last.part, part);
  }
  for (const framing of framingsBetween(source, clip)) {
    const { turn, part } = open[open.length - 1];
    if (typeof framing !== 'string') narrow(framing);
    else if (framing !== turn) open.push({ turn: framing, part: WHOLE });
    else {
      open.pop();
      narrow(turned(part, turn));
    }
  }
  return open.map(({ part }) => part).reduce(within);
}

/** The quarter turns counter-clockwise that show a picture upright. */
export const turnsOf = ({ props }: { readonly props: { readonly rotation: number } }): number =>
  ((Math.round(props.rotation / 90) % 4) + 4) % 4;

export const turnedSize = ({ width, height }: Size, turns: number): Size =>
  turns % 2 ? { width: height, height: width } : { width, height };

/** Where a rectangle of a picture goes when the picture is turned counter-clockwise. */
export function turnedRect(rect: Rect, size: Size, turns: number): Rect {
  if (turns % 4 === 0) return rect;
  const turned = { left: rect.top, top: size.width - rect.left - rect.width, ...turnedSize(rect, 1) };
  return turnedRect(turned, turnedSize(size, 1), turns - 1);
}
