import { kernels } from '#kernels/boxblur';
import type { Clip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, int, INTEGER_OR_FLOAT, planes, selectPlanes } from '../../../engine/params.ts';
import { type Band, bandArguments, mapPlanes } from '../../map-planes.ts';

const radius = (label: string, sides: string) =>
  int({
    default: 1,
    min: 0,
    max: 4096,
    unit: 'px',
    label,
    doc: `How far the blur reaches ${sides}; 0 for not at all.`,
  });

const passes = (direction: string) =>
  int({ default: 1, min: 0, max: 32, advanced: true, doc: `The number of ${direction} passes. Three look Gaussian.` });

function blur(clip: Clip, chosen: boolean[], radius: number, passes: number, vertical: boolean): Clip {
  const { bytes, sampleType } = clip.format;
  // A running sum of floats depends on the row where it started.
  const banded = !vertical || sampleType === 'integer';
  let blurred = clip;
  for (let pass = 0; pass < passes && radius > 0; pass++) {
    // Rounding up and down in turn keeps the brightness from drifting.
    const roundUp = pass % 2 === 0;
    const work = (band: Band) => {
      const scratch = band.job.scratch(4 * (band.target.width + 2 * radius + 8));
      return kernels.blur(...bandArguments(band), scratch, radius, vertical, roundUp, bytes);
    };
    blurred = mapPlanes([blurred], chosen, work, { banded });
  }
  return blurred;
}

export const boxBlur = defineFilter({
  id: 'std.BoxBlur',
  title: 'Blur',
  summary: 'Replaces each pixel by the mean of a rectangle around it, at the same speed for any size.',
  group: 'Building blocks',
  params: {
    clip: clip({ accepts: INTEGER_OR_FLOAT }),
    planes: planes(),
    hradius: radius('Horizontal radius', 'left and right'),
    hpasses: passes('horizontal'),
    vradius: radius('Vertical radius', 'up and down'),
    vpasses: passes('vertical'),
  },
  create({ clip, planes, hradius, hpasses, vradius, vpasses }) {
    const chosen = selectPlanes(clip.format, planes);
    return blur(blur(clip, chosen, hradius, hpasses, false), chosen, vradius, vpasses, true);
  },
});
