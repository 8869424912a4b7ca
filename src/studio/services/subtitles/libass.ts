// ASS and SSA, set by libass as players set them. Only JASSUB's build of the library is used, and not its player.
import fallbackFont from 'jassub/dist/default.woff2?url';
import startModule from 'jassub/dist/wasm/jassub-worker.js';
import type { JASSUB, MainModule } from 'jassub/src/wasm/types.js';
import { kernels } from '#kernels/overlay';
import type { Size } from '../../../engine/format.ts';
import { at, packPlanes, rowBytes, windowOf } from '../../../engine/frame.ts';
import type { Attachment, Track } from '../../../matroska/model.ts';
import { fontMimeType } from '../../../sidecars/fonts/mime-type.ts';
import { engine } from '../session.ts';
import type { Drawer } from './drawer.ts';

/** One colour, and where it goes. `bitmap` is an address in the library's memory. */
interface Mask {
  readonly w: number;
  readonly h: number;
  readonly dst_x: number;
  readonly dst_y: number;
  readonly stride: number;
  readonly color: number;
  readonly bitmap: number;
}

const FALLBACK_FAMILY = 'liberation sans';
const MOST_FONT_BYTES = 512 * 2 ** 20;
const RGBA_BYTES = 4;
const MILLISECOND = 1e6;

const NO_GLYPH = /failed to find any fallback with glyph 0x(\w+) for font: \((.*), \d+, \d+\)/;
const MOST_LETTERS_SHOWN = 8;

/** The letters that the last drawing found in no font, each with the font that it asked for. */
const lacking = new Map<string, string>();
let library: Promise<MainModule> | undefined;

/** The module leaves its memory in this global. */
const memory = (): Uint8Array => new Uint8Array((Reflect.get(self, 'WASMMEMORY') as WebAssembly.Memory).buffer);

function hear(message: string): void {
  const [, point, family] = NO_GLYPH.exec(message) ?? [];
  if (point) lacking.set(String.fromCodePoint(parseInt(point, 16)), family);
}

function lackingWords(): string | undefined {
  if (lacking.size === 0) return undefined;
  const letters =
    [...lacking.keys()].slice(0, MOST_LETTERS_SHOWN).join(' ') + (lacking.size > MOST_LETTERS_SHOWN ? ' …' : '');
  const families = [...new Set(lacking.values())].join(', ');
  return `Some letters (${letters}) are in none of the fonts at hand. Drop the font ${families} on the studio to see them; it then goes into the export too.`;
}

/** As it starts, the module replaces `Worker` and makes a thread for each spare core. The engine needs both itself. */
function startAlone(): Promise<MainModule> {
  const { Worker } = globalThis;
  Object.defineProperty(navigator, 'hardwareConcurrency', { value: 1, configurable: true });
  try {
    return startModule({ __out: hear, __err: hear }) as Promise<MainModule>;
  } finally {
    Reflect.deleteProperty(navigator, 'hardwareConcurrency');
    globalThis.Worker = Worker;
  }
}

async function addFonts(module: MainModule, setter: JASSUB, attachments: readonly Attachment[]): Promise<void> {
  function add(name: string, bytes: Uint8Array): void {
    const address = module._malloc(bytes.length);
    memory().set(bytes, address);
    setter.addFont(name, address, bytes.length);
  }
  add('fallback', new Uint8Array(await (await fetch(fallbackFont)).arrayBuffer()));
  let room = MOST_FONT_BYTES;
  for (const { name, size, read } of attachments) {
    if (size > room || !fontMimeType(await read(0, Math.min(size, 16)))) continue;
    add(name, await read(0, size));
    room -= size;
  }
  setter.reloadFonts();
}

function paint(masks: readonly Mask[], size: Size): Promise<ImageBitmap> {
  return engine.withJob({ interactive: true }, async (job) => {
    const target = job.plane(size, RGBA_BYTES);
    for (let y = 0; y < size.height; y++) rowBytes(target, y).fill(0);
    const bytes = memory();
    const calls = masks.map(({ w: width, h: height, dst_x, dst_y, stride, color, bitmap }) => {
      const length = stride * (height - 1) + width;
      const mask = job.scratch(length);
      job.heap.bytes(mask, length).set(bytes.subarray(bitmap, bitmap + length));
      const place = windowOf(target, dst_x, dst_y, { width, height });
      return kernels.paintMask(...at(place), mask, stride, width, height, color);
    });
    await job.run(calls);
    return createImageBitmap(
      new ImageData(new Uint8ClampedArray(packPlanes([target]).buffer), size.width, size.height),
    );
  });
}

export async function assDrawer(track: Track, attachments: readonly Attachment[]): Promise<Drawer> {
  const module = await (library ??= startAlone()).catch((error: unknown) => {
    library = undefined;
    throw error;
  });
  const setter = new module.JASSUB(1, 1, FALLBACK_FAMILY);
  setter.setThreads(1);
  await addFonts(module, setter, attachments);
  setter.createTrackMem(track.codecPrivate ?? '');
  let sizes = '';
  let bitmap: ImageBitmap | undefined;
  let painted: Promise<unknown> = Promise.resolve();
  return {
    add: ({ data, time, duration = 0 }) =>
      setter.processChunk(data, Math.round(time / MILLISECOND), Math.round(duration / MILLISECOND)),
    async draw(time, shown, stored) {
      const wanted = [shown.width, shown.height, stored.width, stored.height] as const;
      const resized = sizes !== (sizes = wanted.join());
      if (resized) setter.resizeCanvas(...wanted);
      lacking.clear();
      // It gives nothing if the picture is the one that it gave last.
      const masks = setter.rawRender(time / 1e9, Number(resized)) as Mask[] | null;
      const warning = lackingWords();
      const visible = masks?.filter(({ w, h }) => w > 0 && h > 0);
      if (visible) bitmap = visible.length > 0 ? await (painted = paint(visible, shown)) : undefined;
      return { bitmap, warning };
    },
    // The masks that are being painted belong to the library.
    [Symbol.dispose]: () => void painted.finally(() => setter.quitLibrary()).catch(() => undefined),
  };
}
