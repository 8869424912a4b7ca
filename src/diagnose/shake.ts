import { median } from '../engine/statistics.ts';
import { movesOf, picturesPerFrame } from '../filters/steady/shake/camera.ts';
import type { Pose } from '../filters/steady/shake/fit.ts';
import type { PictureKind } from './finding.ts';

/** Of each excerpt. */
const PICTURES = 10;
/** In a smaller picture, the error of the measurement is as large as a jolt. */
const SMALLEST_SIDE = 96;
/** The usual jolt of a shaky scene, as a share of half the picture's diagonal. */
const SHAKY = 0.006;
/** A speed below this share of the jolt is a picture that repeats. The judder that comes of that is no shake. */
const REPEATED = 0.05;

export const shake: PictureKind = {
  kind: 'shake',
  async examine({ excerpts, order }, context) {
    const scan = await order();
    const scenes: { jolt: number; frame: number }[] = [];
    for (const { clip, sourceFrame } of await excerpts()) {
      if (clip.format.sampleType !== 'integer' || Math.min(clip.width, clip.height) < SMALLEST_SIDE) return undefined;
      const perFrame = picturesPerFrame(clip, scan);
      const moves = await movesOf(clip, scan).read({ ...context, onProgress: undefined }, 0, PICTURES);
      const diagonal = Math.hypot(clip.width, clip.height) / 2;
      const sizeOf = ([x, y, roll]: Pose) => Math.hypot(x / diagonal, y / diagonal, roll);
      const jolts = moves.slice(1).flatMap(({ last, speed, jolt }, index) => {
        const before = moves[index];
        if (last || before.last) return [];
        if (Math.min(sizeOf(speed), sizeOf(before.speed)) < REPEATED * sizeOf(jolt)) return 0;
        // A hand does not tremble only sideways, but the picture of a jittery tape does.
        return perFrame * Math.min(sizeOf(jolt), 3 * sizeOf([0, jolt[1], jolt[2]]));
      });
      if (jolts.length >= 3) scenes.push({ jolt: median(jolts) ?? 0, frame: sourceFrame(clip.numFrames >> 2) });
    }
    const shaky = scenes.filter(({ jolt }) => jolt > SHAKY).sort((a, b) => b.jolt - a.jolt);
    if (shaky.length === 0 || 3 * shaky.length < scenes.length) return undefined;
    return {
      title: 'Shaky camera',
      summary:
        'The picture trembles, as when a camera is held by hand. The fix steadies it and keeps its pans, but has to zoom in a little.',
      // It costs the picture's edges, and may be how the film was meant to look.
      sure: false,
      frame: shaky[0].frame,
      inMotion: true,
      steps: [{ filter: 'reweave.Stabilise' }],
    };
  },
};
