// The hook points that a picture passes, and its size and offset at each. They follow libplacebo's renderer.
import type { Clip } from '../../../engine/clip.ts';
import { planeSize, type Size } from '../../../engine/format.ts';
import type { ChromaLocation } from '../../../engine/props.ts';
import type { Image, View, Window } from '../../../gpu/shader/draw.ts';
import type { HookPoint, UserShader } from '../../../gpu/shader/parse.ts';
import { Planner, wholeOf } from '../../../gpu/shader/planner.ts';
import type { Transfer } from '../../../gpu/shader/transfer.ts';
import { SITINGS } from '../../resize/geometry.ts';

export interface Request {
  readonly target: Size;
  readonly location: ChromaLocation;
  readonly linearize: boolean;
  readonly sigmoidize: boolean;
  readonly transfer: Transfer;
  readonly chosen: ReadonlyMap<string, number>;
}

function viewOf({ width, height }: Size, channels: Image['channels'], window?: Window): View {
  const image = { width, height, channels };
  return { image, window: window ?? wholeOf(image) };
}

/** Whether a window is all of a texture of this size, which then needs no scaling. */
export function fills({ left, top, width, height }: Window, size: Size): boolean {
  return [left, top, width - size.width, height - size.height].every((difference) => Math.abs(difference) < 1e-4);
}

export function planStops(clip: Clip, shader: UserShader, request: Request): Planner {
  const { target, location, transfer, chosen } = request;
  const { family, subW, subH } = clip.format;
  const pitches = [2 ** subW, 2 ** subH];
  const [x, y] = pitches.map((pitch, axis) => (SITINGS[location][axis] - 0.5) * (pitch - 1));
  const around = { source: clip, target, chromaOffset: [x, y] as const, transfer, settings: shader.settings, chosen };
  const planner = new Planner(shader, around);

  let picture = family === 'rgb' ? planner.visit('RGB', viewOf(clip, 4)) : planner.visit('LUMA', viewOf(clip, 1));
  const pass = (point: HookPoint) => (picture = planner.visit(point, viewOf(picture.image, 4, picture.window)));
  if (family === 'yuv') {
    const [across, down] = pitches;
    const window = { left: -x / across, top: -y / down, width: clip.width / across, height: clip.height / down };
    planner.visit('CHROMA', viewOf(planeSize(clip, 1), 2, window));
    planner.visit('CHROMA_SCALED', viewOf(picture.image, 2, picture.window));
  }
  pass('NATIVE');
  pass('MAIN');

  const isHooked = (point: HookPoint) => shader.passes.some(({ hooks }) => hooks.includes(point));
  const { image, window } = picture;
  const shrinks = window.width > target.width || window.height > target.height;
  const scales = !fills(window, image) || !fills(window, target);
  const sigmoid = request.sigmoidize && ((scales && !shrinks) || isHooked('SIGMOID'));
  if (request.linearize && (scales || sigmoid || isHooked('LINEAR'))) {
    pass('LINEAR');
    if (sigmoid) pass('SIGMOID');
  }
  pass('PREKERNEL');
  // No scaler is left to undo an offset.
  for (const point of ['POSTKERNEL', 'SCALED', 'OUTPUT'] as const) planner.visit(point, viewOf(target, 4));
  return planner;
}
