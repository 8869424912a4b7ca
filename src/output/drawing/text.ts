// Text subtitles, laid out as mpv lays them out.
import type { Rect, Size } from '../../engine/format.ts';
import { WHOLE } from '../../engine/framing.ts';
import { SAME_SHAPE } from '../../engine/props.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { lazily } from '../../media/media.ts';
import { isStyled } from '../../sidecars/subtitles/ass-styles.ts';
import { storedText } from '../../sidecars/subtitles/cues.ts';
import { asSeenOnBt709 } from './colours.ts';
import type { Cues, Drawer, Drawn, Screen } from './drawer.ts';
import { type Fonts, someLetters } from './fonts.ts';
import { type AssEvent, isPositioned, type Typeset, Typesetter } from './libass.ts';
import { cuesAt, endOf, plainEvent, plainHeader } from './plain-text.ts';
import { hasSystemFonts, inSystemFonts } from './system-text.ts';

/** Zoomed further in than this, a script is laid over what is left of the picture. */
const LARGEST_ZOOM = 4;

const milliseconds = (time: number) => Math.round(time / 1e6);

const scaled = ({ width, height }: Size, across: number, down: number): Size => ({
  width: Math.max(Math.round(width * across), 1),
  height: Math.max(Math.round(height * down), 1),
});

/** Some of a track's cues, with a typesetter that starts when it is first needed. */
function layerOf(
  cues: Cues,
  fonts: Fonts,
  textOf: (cue: Packet, order: number) => string,
  takes?: (event: AssEvent) => boolean,
) {
  const events: AssEvent[] = [];
  let seen = 0;
  let started: Typesetter | undefined;
  const start = lazily(async () => (started = await Typesetter.open(fonts)));
  return {
    /** `place` is in fractions of the screen. */
    async set(time: number, screen: Screen, place: Rect, header: string, storage: Size): Promise<Typeset> {
      const typesetter = await start();
      for (; seen < cues.length; seen++) {
        const event = {
          text: textOf(cues[seen], seen),
          start: milliseconds(cues[seen].time),
          end: milliseconds(endOf(cues, seen)),
        };
        if (takes?.(event) ?? true) events.push(event);
      }
      const frame = scaled(screen, place.width, place.height);
      const { masks, lacking } = typesetter.set(events, milliseconds(time), { header, frame, storage });
      const [left, top] = [Math.round(place.left * screen.width), Math.round(place.top * screen.height)];
      return { masks: masks.map((mask) => ({ ...mask, left: mask.left + left, top: mask.top + top })), lacking };
    },
    close: () => started?.[Symbol.dispose](),
  };
}

function lackingWords(lacking: ReadonlyMap<string, string>): string | undefined {
  if (lacking.size === 0) return undefined;
  const families = [...new Set(lacking.values())].join(', ');
  return `Some letters (${someLetters([...lacking.keys()])}) are in none of the fonts at hand. Drop the font ${families} on the studio to see them; it then goes into the export too.`;
}

/** Whether the screen has other edges than the frame that a script was made for. Its own size may say that it has not. */
function isReframed(header: string, { source, aspect }: Screen): boolean {
  const edges = [source.left, source.top, source.width - 1, source.height - 1];
  if (edges.every((edge) => Math.abs(edge) < 1e-3) || Math.max(source.width, source.height) > LARGEST_ZOOM)
    return false;
  const [across, down] = ['X', 'Y'].map((side) =>
    Number(new RegExp(`^PlayRes${side}:\\s*(\\d+)`, 'im').exec(header)?.[1]),
  );
  const fits = (shape: number) => Math.abs(across / down / shape - 1) < SAME_SHAPE;
  return !fits(aspect) || fits((aspect * source.width) / source.height);
}

/** After a crop, signs stay on their part of the picture, and speech moves into what is left of it. */
function styledDrawer({ codecPrivate }: Track, cues: Cues, fonts: Fonts): Drawer {
  const header = storedText(codecPrivate);
  const isForBt601 = /^TV\.601$/i.test(/^YCbCr Matrix:\s*(\S+)/im.exec(header)?.[1] ?? 'TV.601');
  const [all, signs, speech] = [undefined, isPositioned, (event: AssEvent) => !isPositioned(event)].map((takes) =>
    layerOf(cues, fonts, ({ data }) => storedText(data), takes),
  );
  return {
    async draw(time, screen): Promise<Drawn> {
      const { source, stored, isBt709 } = screen;
      const shown = scaled(stored, 1 / source.width, 1 / source.height);
      const sets = isReframed(header, screen)
        ? [await signs.set(time, screen, source, header, stored), await speech.set(time, screen, WHOLE, header, shown)]
        : [await all.set(time, screen, WHOLE, header, shown)];
      const masks = sets.flatMap((set) => set.masks);
      return {
        sprites: isBt709 && isForBt601 ? masks.map((mask) => ({ ...mask, colour: asSeenOnBt709(mask.colour) })) : masks,
        warning: lackingWords(new Map(sets.flatMap(({ lacking }) => [...lacking]))),
      };
    },
    [Symbol.dispose]: () => [all, signs, speech].forEach(({ close }) => close()),
  };
}

/** Its letters keep their shape, whatever the shape of the pixels. */
function plainDrawer({ codecId }: Track, cues: Cues, fonts: Fonts): Drawer {
  const layer = layerOf(cues, fonts, ({ data }, order) => plainEvent(order, data, codecId));
  return {
    async draw(time, screen): Promise<Drawn> {
      const square = scaled({ width: screen.height, height: screen.height }, screen.aspect, 1);
      const { masks, lacking } = await layer.set(time, screen, WHOLE, plainHeader(screen.aspect), square);
      const shown = cuesAt(cues, time, codecId);
      return { sprites: lacking.size > 0 && hasSystemFonts() ? inSystemFonts(shown, screen) : masks, cues: shown };
    },
    [Symbol.dispose]: layer.close,
  };
}

export const textDrawer = (track: Track, cues: Cues, fonts: Fonts): Drawer =>
  (isStyled(track) ? styledDrawer : plainDrawer)(track, cues, fonts);
