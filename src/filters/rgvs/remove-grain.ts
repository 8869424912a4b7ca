import { kernels } from '#kernels/rgvs';
import type { Clip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { at } from '../../engine/frame.ts';
import { clip, int, INTEGER, list } from '../../engine/params.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { perPlane, requireShape } from '../checks.ts';
import { bandArguments, mapPlanes } from '../map-planes.ts';

const CREDIT = 'Rainer Wittmann (kassandro)';

const modes = (usual: number, doc: string) =>
  list(int({ min: 0, max: 24, doc: `For each plane; 0 leaves it alone. ${doc}` }), { default: [usual], maxLength: 3 });

function limitByWindow(clip: Clip, mode: readonly number[], guide?: Clip): Clip {
  const chosen = perPlane('mode', mode, clip.format);
  return mapPlanes(guide ? [clip, guide] : [clip], chosen.map(Boolean), (band) => {
    const [own, windows = own] = band.sources;
    return kernels.filter(
      ...bandArguments(band),
      ...at(windows),
      chosen[band.index],
      Boolean(guide),
      clip.format.bytes,
    );
  });
}

export const removeGrain = defineFilter({
  id: 'rgvs.RemoveGrain',
  title: 'Remove specks and grain',
  summary: 'Holds each pixel within the range of its eight neighbours, in one of 24 ways.',
  group: 'Noise',
  credit: CREDIT,
  params: {
    clip: clip({ accepts: INTEGER }),
    mode: modes(
      2,
      '1 removes lone specks, and 2 to 4 more and more grain. 5 to 9, 17 and 18 keep thin lines. 11, 12, 19 and 20 blur. 13 to 16 rebuild one field. 21 and 22 smooth. 23 and 24 trim small halos.',
    ),
  },
  create: ({ clip, mode }) => limitByWindow(clip, mode),
  advise: (args) => (args.mode.every((mode) => mode >= 13 && mode <= 16) ? undefined : adviseProgressive(args)),
});

export const repair = defineFilter({
  id: 'rgvs.Repair',
  title: 'Undo overshoot',
  summary: 'Holds each pixel of a filtered clip within the range of the nearby pixels of the original.',
  group: 'Masks and mixing',
  credit: CREDIT,
  params: {
    clip: clip({ accepts: INTEGER }),
    repairclip: clip({ label: 'Original', doc: 'The clip whose pixels set the limits.' }),
    mode: modes(
      1,
      '1 to 4 are ever tighter limits, and 11 to 14 the same but always allow the original pixel. 5 to 9 and 15 to 18 follow lines. 10 takes the closest pixel. 19 to 24 limit by the local contrast.',
    ),
  },
  create({ clip, repairclip, mode }) {
    requireShape('repairclip', repairclip, clip);
    return limitByWindow(clip, mode, repairclip);
  },
});
