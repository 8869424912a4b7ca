import { sum } from '../engine/statistics.ts';
import { exposureChangesOf, weightsOf } from '../filters/spots/flicker/exposure.ts';
import { type Course, courseOf, sceneIn } from '../filters/spots/flicker/trend.ts';
import type { PictureKind } from './finding.ts';

/** The flicker that shows, and that which no steady light gives: as a share of the gain, and in 8-bit levels. */
const VISIBLE = { flicker: 0.0045, levels: 0.55 };
const CERTAIN = { flicker: 0.015, levels: 1 };
const FEWEST_PICTURES = 6;
/** Of each excerpt, in frames or fields. */
const MOST_PICTURES = 16;

export const flicker: PictureKind = {
  kind: 'flicker',
  async examine({ excerpts, order }, context) {
    const scenes: (Course & { length: number; frame: number })[] = [];
    for (const { clip, sourceFrame } of await excerpts()) {
      if (clip.format.sampleType !== 'integer' || clip.height < 16) return undefined;
      const measured = exposureChangesOf(clip, await order());
      const changes = await measured.read({ ...context, onProgress: undefined }, 0, MOST_PICTURES);
      for (let first = 0, end; first < changes.length; first = end) {
        [, end] = sceneIn(changes, first);
        if (end - first < FEWEST_PICTURES) continue;
        const course = courseOf(changes.slice(first, end), weightsOf(clip).flat());
        const [gains] = course.series;
        const darkest = first + gains.indexOf(Math.min(...gains));
        const frame = sourceFrame(Math.floor((darkest * clip.numFrames) / measured.length));
        scenes.push({ ...course, length: end - first, frame });
      }
    }
    const shareAbove = (least: typeof VISIBLE) =>
      sum(
        scenes.map(({ flicker, levels, length }) => (flicker > least.flicker && levels > least.levels ? length : 0)),
      ) / sum(scenes.map(({ length }) => length));
    if (scenes.length === 0 || shareAbove(VISIBLE) < 0.3) return undefined;
    const [worst] = scenes.sort((a, b) => b.levels - a.levels);
    return {
      title: 'Flicker',
      summary: `The brightness jumps from frame to frame, by up to about ${Math.round(100 * worst.flicker)}%. Old film does this, and so do some lamps. The fix keeps fades and flashes.`,
      sure: shareAbove(CERTAIN) > 0.5,
      frame: worst.frame,
      inMotion: true,
      steps: [{ filter: 'reweave.Deflicker' }],
    };
  },
};
