// DVD, Blu-ray and DVB subtitles. FFmpeg decodes the one that is on show, and it is placed as mpv places it.
import type { Rect, Size } from '../../engine/format.ts';
import { lastWhere } from '../../engine/timeline.ts';
import { concat, viewOf } from '../../matroska/bytes.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { matroskaStream } from '../../matroska/stream.ts';
import { FfmpegError, OUTPUT, runFfmpeg, streamOutput } from '../../media/ffmpeg/run.ts';
import { briefClock } from '../../sidecars/clock.ts';
import type { Bitmap, Cues, Drawer, Screen } from './drawer.ts';
import { lastPicture, type PictureCue } from './picture-formats.ts';

/** FFmpeg makes an empty frame before each picture, with the same time. `fps` keeps the last of those. */
const ARGUMENTS = ['-f', 'matroska', '-i', '/in', '-filter_complex', '[0:s]fps=10,format=rgba', '-frames:v', '1'];
const AS_PAM = ['-c:v', 'pam', '-f', 'image2pipe', OUTPUT];
/** Each encoder that runs at once is at a subtitle of its own. */
const MOST_KEPT = 32;
/** Of the screen's height: lines that are further apart move each on their own, and a moved one stays this far inside. */
const [APART, MARGIN] = [1 / 6, 1 / 40];

/** The parts of a canvas that are not empty, in its pixels. */
interface Decoded {
  readonly canvas: Size;
  readonly parts: readonly Bitmap[];
}

/** The rectangles around the lines of an image, those that are close together as one. */
function inkedRects(rgba: Uint8Array, { width, height }: Size): Rect[] {
  const rects: Rect[] = [];
  for (let y = 0; y < height; y++) {
    const alphas = 4 * y * width + 3;
    let [left, right] = [0, width];
    while (left < right && rgba[alphas + 4 * left] === 0) left++;
    while (left < right && rgba[alphas + 4 * right - 4] === 0) right--;
    if (left === right) continue;
    const last = rects.at(-1);
    const near = last && y - last.top - last.height < APART * height ? rects.pop() : undefined;
    if (near) [left, right] = [Math.min(left, near.left), Math.max(right, near.left + near.width)];
    rects.push({ left, top: near?.top ?? y, width: right - left, height: y + 1 - (near?.top ?? y) });
  }
  return rects;
}

function bitmapOf(rgba: Uint8Array, canvas: Size, rect: Rect): Bitmap {
  const { left, top, width, height } = rect;
  const [view, entries, pixels] = [viewOf(rgba), new Map([[0, 0]]), new Uint16Array(width * height)];
  for (let at = 0; at < pixels.length; at++) {
    const colour = view.getUint32(4 * ((top + Math.floor(at / width)) * canvas.width + left + (at % width)));
    if ((colour & 255) === 0) continue;
    if (!entries.has(colour)) entries.set(colour, entries.size);
    pixels[at] = entries.get(colour) as number;
  }
  return { ...rect, size: { width, height }, pixels, palette: [...entries.keys()] };
}

async function decode(track: Track, packets: readonly Packet[], wanted: Size): Promise<Decoded> {
  const stream = matroskaStream(
    [{ ...track, number: 1 }],
    packets.map((packet) => ({ ...packet, track: 1, time: 0 })),
  );
  const args = ['-canvas_size', `${wanted.width}x${wanted.height}`, ...ARGUMENTS, ...AS_PAM];
  const chunks: Uint8Array[] = [];
  for await (const chunk of streamOutput(runFfmpeg, { args, files: { '/in': stream } })) chunks.push(chunk);
  const image = concat(chunks);
  const header = /^P7\nWIDTH (\d+)\nHEIGHT (\d+)\n.*?ENDHDR\n/s.exec(String.fromCharCode(...image.subarray(0, 128)));
  if (!header) return { canvas: wanted, parts: [] };
  const [canvas, rgba] = [{ width: Number(header[1]), height: Number(header[2]) }, image.subarray(header[0].length)];
  return { canvas, parts: inkedRects(rgba, canvas).map((rect) => bitmapOf(rgba, canvas, rect)) };
}

/** Where the canvas lies on the screen. Blu-ray's keeps its shape over a video that has lost its bars. */
function canvasOn(screen: Screen, canvas: Size, { codecId }: Track): Rect {
  const { source, width, height, aspect } = screen;
  const keepsShape = codecId === 'S_HDMV/PGS' && canvas.height > 576;
  const across = keepsShape ? (source.height * canvas.width) / canvas.height / aspect : source.width;
  return {
    left: (source.left + (source.width - across) / 2) * width,
    top: source.top * height,
    width: across * width,
    height: source.height * height,
  };
}

/** A subtitle that a crop would cut moves into the picture, and shrinks if it must. */
function keptInside(rect: Rect, { width, height }: Size): Rect {
  const scale = Math.min(1, width / rect.width, height / rect.height);
  function inside(start: number, length: number, room: number): number {
    const [centred, spare] = [start + (length * (1 - scale)) / 2, room - length * scale];
    const margin = Math.min(Math.round(MARGIN * height), spare / 2);
    return centred < -0.5 ? margin : centred > spare + 0.5 ? spare - margin : centred;
  }
  return {
    ...{ left: inside(rect.left, rect.width, width), top: inside(rect.top, rect.height, height) },
    ...{ width: rect.width * scale, height: rect.height * scale },
  };
}

function placed({ canvas, parts }: Decoded, screen: Screen, track: Track): Bitmap[] {
  const { left, top, width, height } = canvasOn(screen, canvas, track);
  const [across, down] = [width / canvas.width, height / canvas.height];
  return parts.map((part) => {
    const corner = { left: left + part.left * across, top: top + part.top * down };
    return { ...part, ...keptInside({ ...corner, width: part.width * across, height: part.height * down }, screen) };
  });
}

export function pictureDrawer(track: Track, cues: Cues): Drawer {
  const kept = new Map<number, PictureCue & { decoded?: Promise<Decoded> }>();
  return {
    async draw(time, screen) {
      const index = lastWhere(cues.length, (at) => cues[at].time <= time);
      const since = time - (cues.at(index)?.time ?? Infinity);
      if (since < 0) return { sprites: [] };
      const cue: ReturnType<typeof kept.get> = kept.get(index) ?? lastPicture(track, cues.slice(0, index + 1));
      kept.delete(index);
      if (kept.set(index, cue).size > MOST_KEPT) kept.delete(kept.keys().next().value as number);
      if (cue.packets.length === 0 || since < cue.from || since >= cue.until) return { sprites: [] };
      try {
        cue.decoded ??= decode(track, cue.packets, cue.canvas ?? screen.stored);
        return { sprites: placed(await cue.decoded, screen, track) };
      } catch (error) {
        if (error instanceof FfmpegError)
          return {
            sprites: [],
            warning: `The subtitle at ${briefClock(cues[index].time)} cannot be drawn (${error.message}).`,
          };
        cue.decoded = undefined;
        throw error;
      }
    },
  };
}
