// Sets the events of one script with libass.
import type { JASSUB } from 'jassub/src/wasm/types.js';
import { startLibass } from '#libass';
import type { Size } from '../../engine/format.ts';
import { lastWhere } from '../../engine/timeline.ts';
import { lazily } from '../../media/media.ts';
import type { Libass } from '../../platform/libass.ts';
import type { Mask } from './drawer.ts';
import { BUILT_IN_FAMILY, builtInFont, type Fonts } from './fonts.ts';

/** As Matroska stores it, with its times in milliseconds. */
export interface AssEvent {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** `storage` is the size of the pixels that borders and blurs count in, and whose shape the letters take. */
export interface Layout {
  readonly header: string;
  readonly frame: Size;
  readonly storage: Size;
}

export interface Typeset {
  readonly masks: readonly Mask[];
  /** The letters that are in no font, each with the font that it asked for. */
  readonly lacking: ReadonlyMap<string, string>;
}

/** `color` is 0xRRGGBBTT, where T is transparency, and `bitmap` an address in the library's memory. */
type Image = Record<'w' | 'h' | 'dst_x' | 'dst_y' | 'stride' | 'color' | 'bitmap', number>;

const NO_GLYPH = /failed to find any fallback with glyph 0x(\w+) for font: \((.*), \d+, \d+\)/;

let lacking = new Map<string, string>();

const library = lazily(() =>
  startLibass((message) => {
    const [, point, family] = NO_GLYPH.exec(message) ?? [];
    if (point) lacking.set(String.fromCodePoint(parseInt(point, 16)), family);
  }),
);

/** Whether an event says where it goes, so that it never makes way for another. */
export const isPositioned = ({ text }: AssEvent): boolean => /\{[^}]*\\(pos|move)\s*\(/.test(text);

export class Typesetter implements Disposable {
  private layout?: Layout;
  private added = 0;
  /** The events that make way for each other, each with the first of those that it overlaps through any others. */
  private flowing: { start: number; chain: number; chainEnd: number; isSettled: boolean }[] = [];

  private constructor(
    private readonly libass: Libass,
    private readonly renderer: JASSUB,
  ) {}

  static async open({ files, fallback = BUILT_IN_FAMILY }: Fonts): Promise<Typesetter> {
    const [libass, builtIn] = await Promise.all([library(), builtInFont()]);
    const fonts = await Promise.all([builtIn, ...files].map((file) => file.read(0, file.size)));
    const renderer = new libass.module.JASSUB(1, 1, fallback);
    renderer.setThreads(1);
    for (const [index, bytes] of fonts.entries()) {
      const address = libass.module._malloc(bytes.length);
      libass.memory().set(bytes, address);
      renderer.addFont(`font-${index}`, address, bytes.length);
    }
    renderer.reloadFonts();
    return new Typesetter(libass, renderer);
  }

  /** `events` are in order of time, and may only have grown since the last call. */
  set(events: readonly AssEvent[], time: number, layout: Layout): Typeset {
    if (JSON.stringify(layout) !== JSON.stringify(this.layout)) this.restart(layout);
    events.slice(this.added).forEach((event) => this.add(event));
    this.settle(time);
    lacking = new Map();
    const images = this.render(time).filter(({ w, h }) => w > 0 && h > 0);
    const memory = this.libass.memory();
    const masks = images.map(({ w: width, h: height, dst_x: left, dst_y: top, stride, color, bitmap }) => ({
      ...{ left, top, width, height, stride, colour: (color ^ 0xff) >>> 0 },
      coverage: memory.slice(bitmap, bitmap + stride * (height - 1) + width),
    }));
    return { masks, lacking };
  }

  [Symbol.dispose](): void {
    this.renderer.quitLibrary();
  }

  private restart(layout: Layout): void {
    const { header, frame, storage } = (this.layout = layout);
    this.renderer.createTrackMem(header);
    this.renderer.resizeCanvas(frame.width, frame.height, storage.width, storage.height);
    [this.added, this.flowing] = [0, []];
  }

  private add(event: AssEvent): void {
    const { text, start, end } = event;
    this.renderer.processChunk(text, start, end - start);
    this.added++;
    if (isPositioned(event)) return;
    const last = this.flowing.at(-1);
    const chain = last && start < last.chainEnd ? last.chain : this.flowing.length;
    this.flowing.push({ start, chain, chainEnd: Math.max(end, last?.chainEnd ?? end), isSettled: false });
  }

  /** A line keeps the place that was free when it was first drawn, so those before it are first drawn as they came. */
  private settle(time: number): void {
    const { flowing } = this;
    const last = lastWhere(flowing.length, (index) => flowing[index].start <= time);
    for (const event of flowing.slice(flowing.at(last)?.chain, last + 1)) {
      if (!event.isSettled) this.render(event.start);
      event.isSettled = true;
    }
  }

  private render(milliseconds: number): Image[] {
    // It takes seconds, and rounds them down.
    return (this.renderer.rawRender((milliseconds + 0.1) / 1e3, 1) as Image[] | null) ?? [];
  }
}
