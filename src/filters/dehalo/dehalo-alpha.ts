import { defineFilter } from '../../engine/define-filter.ts';
import { bool } from '../../engine/params.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { brightstr, darkstr, lumaByDefault, radii, SENSITIVITIES, source, supersampling } from './params.ts';
import { removeHalos } from './remove-halos.ts';
import { showMask, treatPlanes } from './steps.ts';

export const dehaloAlpha = defineFilter({
  id: 'dehalo.dehalo_alpha',
  title: 'Remove halos everywhere',
  summary: 'Removes the glow that sharpening leaves beside edges, over the whole picture. It can soften fine texture.',
  group: 'Edges and halos',
  credit: 'Didée',
  params: {
    clip: source,
    ...radii(2),
    darkstr: darkstr(1),
    brightstr,
    ...SENSITIVITIES,
    ss: supersampling(1.5),
    show_mask: bool({ default: false, advanced: true, doc: 'Gives the mask of the detail that is kept.' }),
    planes: lumaByDefault,
  },
  create: (args) =>
    args.show_mask
      ? showMask(args, (grey) => removeHalos(grey, args, args.ss).detail)
      : treatPlanes(args, (grey) => removeHalos(grey, args, args.ss).cleaned),
  advise: adviseProgressive,
});
