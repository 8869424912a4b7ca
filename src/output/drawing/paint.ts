// Paints sprites into patches, and those onto a frame or into an image.
import { kernels } from '#kernels/overlay';
import type { Job } from '../../engine/clip.ts';
import type { Rect, Size } from '../../engine/format.ts';
import { at, type Frame, packPlanes, type Plane, rowBytes, windowOf } from '../../engine/frame.ts';
import { turnedRect, turnedSize } from '../../engine/framing.ts';
import type { KernelCall } from '../../engine/kernel.ts';
import { copyPlane } from '../../filters/copy-plane.ts';
import { bytesOf, type Coder } from './colours.ts';
import type { Sprite } from './drawer.ts';

/** A part of the stored picture with all that is drawn there. `wasm/overlay.ts` describes its pixels. */
interface Patch extends Rect {
  readonly plane: Plane;
}

/** The stored picture, which is shown after this many quarter turns counter-clockwise. */
type Canvas = Size & { readonly turns: number };

const PIXEL_BYTES = 16;
/** Patches start and end on whole chroma samples, of either field. */
const ALIGNMENT = 4;

const between = (left: number, top: number, right: number, bottom: number): Rect => ({
  ...{ left, top },
  ...{ width: right - left, height: bottom - top },
});

/** The pixels of the screen that a sprite may touch. Scaling spreads a bitmap by one of its pixels. */
function reachOf(sprite: Sprite, { width, height }: Size): Rect {
  const spread =
    'size' in sprite ? Math.max(sprite.width / sprite.size.width, sprite.height / sprite.size.height, 1) : 0;
  return between(
    Math.max(Math.floor(sprite.left - spread), 0),
    Math.max(Math.floor(sprite.top - spread), 0),
    Math.min(Math.ceil(sprite.left + sprite.width + spread), width),
    Math.min(Math.ceil(sprite.top + sprite.height + spread), height),
  );
}

/** Bands of rows that hold all the rectangles and do not overlap. */
function bandsAround(rects: readonly Rect[]): Rect[] {
  const [down, up] = [Math.floor, Math.ceil].map((round) => (value: number) => ALIGNMENT * round(value / ALIGNMENT));
  const bands: Rect[] = [];
  for (const rect of rects.toSorted((a, b) => a.top - b.top)) {
    const last = bands.at(-1);
    const joined = last && rect.top < last.top + last.height ? [rect, ...bands.splice(-1)] : [rect];
    bands.push(
      between(
        down(Math.min(...joined.map(({ left }) => left))),
        down(Math.min(...joined.map(({ top }) => top))),
        up(Math.max(...joined.map(({ left, width }) => left + width))),
        up(Math.max(...joined.map(({ top, height }) => top + height))),
      ),
    );
  }
  return bands;
}

function upload(job: Job, { buffer, byteOffset, byteLength }: ArrayBufferView): number {
  const address = job.scratch(byteLength);
  job.heap.bytes(address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
  return address;
}

/** `target` is the patch's pixel for the corner of `reach`, and the bytes from there to the right and down. */
function paintSprite(job: Job, sprite: Sprite, reach: Rect, target: [number, number, number], code: Coder): KernelCall {
  const [x, y] = [reach.left - sprite.left, reach.top - sprite.top];
  const opacityOf = (colour: number) => (colour & 255) / 255;
  if ('coverage' in sprite) {
    const { coverage, stride, colour } = sprite;
    const [first, second, third] = code(colour);
    const mask = [upload(job, coverage) + y * stride + x, stride, reach.width, reach.height] as const;
    return kernels.paintMask(...target, ...mask, first, second, third, opacityOf(colour));
  }
  const { size, pixels, palette } = sprite;
  const entries = palette.flatMap((colour) => [...code(colour), 1].map((value) => value * opacityOf(colour)));
  const [stepX, stepY] = [size.width / sprite.width, size.height / sprite.height];
  const picture = [upload(job, pixels), size.width, size.height, upload(job, Float32Array.from(entries))] as const;
  const sampling = [(x + 0.5) * stepX - 0.5, (y + 0.5) * stepY - 0.5, stepX, stepY] as const;
  return kernels.paintPicture(...target, reach.width, reach.height, ...picture, ...sampling);
}

/** The patches, and the calls that paint them. */
function patchesOf(job: Job, sprites: readonly Sprite[], canvas: Canvas, code: Coder): [Patch[], KernelCall[]] {
  const screen = turnedSize(canvas, canvas.turns);
  const stored = (rect: Rect) => turnedRect(rect, screen, 4 - canvas.turns);
  const seen = sprites
    .map((sprite) => ({ sprite, reach: reachOf(sprite, screen) }))
    .filter(({ reach }) => reach.width > 0 && reach.height > 0);
  const patches = bandsAround(seen.map(({ reach }) => stored(reach))).map((band) => ({
    ...band,
    plane: job.plane(band, PIXEL_BYTES),
  }));
  const paints = seen.map(({ sprite, reach }) => {
    const { plane, left, top } = patches.findLast((patch) => patch.top <= stored(reach).top) as Patch;
    const addressOf = (x: number, y: number) => {
      const pixel = stored({ left: reach.left + x, top: reach.top + y, width: 1, height: 1 });
      return plane.address + (pixel.top - top) * plane.stride + (pixel.left - left) * PIXEL_BYTES;
    };
    const corner = addressOf(0, 0);
    return paintSprite(job, sprite, reach, [corner, addressOf(1, 0) - corner, addressOf(0, 1) - corner], code);
  });
  return [patches, [...patches.map(({ plane }) => kernels.clearPatch(...at(plane), plane.height)), ...paints]];
}

/** The samples of a plane that lie under a patch. */
function under(plane: Plane, { left, top, width, height }: Patch, subW = 0, subH = 0): Plane {
  const [x, y] = [left >> subW, top >> subH];
  return windowOf(plane, x, y, {
    width: Math.min(width >> subW, plane.width - x),
    height: Math.min(height >> subH, plane.height - y),
  });
}

/** The planes of a frame of integer samples, with the sprites on them. */
export async function paintFrame(
  job: Job,
  frame: Frame,
  sprites: readonly Sprite[],
  { turns, code }: { turns: number; code: Coder },
): Promise<readonly Plane[]> {
  const { format, width, height, props } = frame;
  const [patches, paints] = patchesOf(job, sprites, { width, height, turns }, code);
  if (patches.length === 0) return frame.planes;
  const planes = job.planes(frame);
  const blends = planes.flatMap((plane, index) => {
    const [subW, subH] = index === 0 ? [0, 0] : [format.subW, format.subH];
    const layout = [index, subW, subH, props.fieldOrder !== 'progressive'] as const;
    return patches.map((patch) => {
      const part = under(plane, patch, subW, subH);
      return kernels.blendPatch(
        ...at(part),
        part.width,
        part.height,
        format.bytes === 2,
        ...at(patch.plane),
        ...layout,
      );
    });
  });
  await job.run([...paints, ...planes.map((plane, index) => copyPlane(plane, frame.planes[index])), ...blends]);
  return planes;
}

/** The sprites alone, as RGBA bytes with straight alpha. */
export async function paintImage(
  job: Job,
  sprites: readonly Sprite[],
  { width, height }: Size,
): Promise<Uint8Array<ArrayBuffer>> {
  const image = job.plane({ width, height }, 4);
  for (let y = 0; y < height; y++) rowBytes(image, y).fill(0);
  const [patches, paints] = patchesOf(job, sprites, { width, height, turns: 0 }, bytesOf);
  const stores = patches.map((patch) => {
    const part = under(image, patch);
    return kernels.storeRgba(...at(part), part.width, part.height, ...at(patch.plane));
  });
  if (patches.length > 0) await job.run([...paints, ...stores]);
  return packPlanes([image]);
}
