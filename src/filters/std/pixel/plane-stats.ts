import { kernels } from '#kernels/stats';
import { deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { peakOf } from '../../../engine/format.ts';
import { at } from '../../../engine/frame.ts';
import { clip, int, INTEGER_OR_FLOAT, text } from '../../../engine/params.ts';
import { withProps } from '../../../engine/props.ts';
import { UserError } from '../../../platform/errors.ts';
import { requireShape } from '../../checks.ts';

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
