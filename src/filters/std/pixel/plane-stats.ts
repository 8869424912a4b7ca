import { kernels } from '#kernels/stats';
import { type Clip, deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { peakOf } from '../../../engine/format.ts';
import { at } from '../../../engine/frame.ts';
import { clip, float, int, INTEGER_OR_FLOAT, text } from '../../../engine/params.ts';
import { withProps } from '../../../engine/props.ts';
import { UserError } from '../../../platform/errors.ts';
import { requireShape } from '../../checks.ts';
import { resolveSamples, sampleValues } from './sample-range.ts';

const RESULTS = 4;

export const planeStats = defineFilter({
  id: 'std.PlaneStats',
  title: 'Measure a plane',
  summary: "Attaches a plane's lowest, highest and average sample to each frame, and leaves the picture alone.",
  group: 'Building blocks',
  params: {
    clipa: clip({ accepts: INTEGER_OR_FLOAT }),
    clipb: clip({ optional: true, label: 'Compare with', doc: 'Adds the mean difference from this clip.' }),
    plane: int({ default: 0, min: 0, max: 2, doc: 'The plane to measure.' }),
    prop: text({
      default: 'PlaneStats',
      advanced: true,
      doc: 'The properties have this name plus Min, Max, Average or Diff. The last two run from 0 to 1.',
    }),
  },
  create({ clipa, clipb, plane, prop }) {
    const { format } = clipa;
    if (plane >= format.numPlanes) throw new UserError(`plane must be 0 for ${format.name}, got ${plane}.`);
    if (clipb) requireShape('clipb', clipb, clipa);
    return deriveClip(clipa, { reads: [clipa, clipb] }, async (n, job) => {
      const frames = await Promise.all([job.frame(clipa, n), job.frame(clipb ?? clipa, n)]);
      const [a, b] = frames.map((frame) => frame.planes[plane]);
      const results = job.scratch(RESULTS * Float64Array.BYTES_PER_ELEMENT);
      // One call for the whole plane, since a float sum would depend on how bands split it.
      await job.run(kernels.measure(results, ...at(a), ...at(b), a.width, a.height, format.bytes));
      const [lowest, highest, sum, differences] = new Float64Array(job.heap.memory.buffer, results, RESULTS);
      const full = a.width * a.height * peakOf(format);
      const extra = {
        [`${prop}Min`]: lowest,
        [`${prop}Max`]: highest,
        [`${prop}Average`]: sum / full,
        ...(clipb && { [`${prop}Diff`]: differences / full }),
      };
      return { planes: frames[0].planes, props: withProps(frames[0].props, { extra }) };
    });
  },
});

/** The clip with the first and the last frame of each scene marked. `threshold` is a mean difference, from 0 to 1. */
export function withCutsMarked(clip: Clip, threshold: number): Clip {
  const earlier = deriveClip(clip, {}, (n, job) => job.frame(clip, n - 1));
  const measured = planeStats({ clipa: clip, clipb: earlier });
  return deriveClip(clip, { reads: [clip, measured] }, async (n, job) => {
    const [frame, ...pair] = await Promise.all([
      job.frame(clip, n),
      job.frame(measured, n),
      job.frame(measured, n + 1),
    ]);
    const [first, last] = pair.map(({ props }) => Number(props.extra?.PlaneStatsDiff) > threshold);
    const extra = { _SceneChangePrev: first, _SceneChangeNext: last && n + 1 < clip.numFrames };
    return { planes: frame.planes, props: withProps(frame.props, { extra }) };
  });
}

export const scDetect = defineFilter({
  id: 'misc.SCDetect',
  title: 'Mark the cuts',
  summary: 'Sets _SceneChangePrev and _SceneChangeNext on each frame, and leaves the picture alone.',
  group: 'Building blocks',
  params: {
    clip: clip({ accepts: INTEGER_OR_FLOAT }),
    threshold: float({ default: 0.1, min: 0, max: 1, doc: 'The mean change in the first plane that makes a cut.' }),
  },
  create: ({ clip, threshold }) => withCutsMarked(clip, threshold),
});

export const pemVerifier = defineFilter({
  id: 'std.PEMVerifier',
  title: 'Check the levels',
  summary: 'Stops with an error at the first frame that has a sample outside a range.',
  group: 'Building blocks',
  params: {
    clip: clip({ accepts: INTEGER_OR_FLOAT }),
    upper: sampleValues('Highest', "For each plane; the format's highest by default."),
    lower: sampleValues('Lowest', "For each plane; the format's lowest by default."),
  },
  create({ clip, upper, lower }) {
    const high = resolveSamples('upper', upper, clip.format, 'highest').map(Math.fround);
    const low = resolveSamples('lower', lower, clip.format, 'lowest').map(Math.fround);
    const measured = high.map((_, plane) => planeStats({ clipa: clip, plane }));
    return deriveClip(clip, { reads: [clip, ...measured] }, async (n, job) => {
      for (const [plane, each] of measured.entries()) {
        const { extra } = (await job.frame(each, n)).props;
        const ends = [Number(extra?.PlaneStatsMin), Number(extra?.PlaneStatsMax)];
        const stray = ends.find((value) => !(value >= low[plane] && value <= high[plane]));
        if (stray === undefined) continue;
        const range = `${low[plane]} to ${high[plane]}`;
        throw new UserError(`PEMVerifier: plane ${plane} of frame ${n} has the sample ${stray}, outside ${range}.`);
      }
      return job.frame(clip, n);
    });
  },
});
