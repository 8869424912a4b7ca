import type { Clip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { bool } from '../../engine/params.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { maskedMerge } from '../std/index.ts';
import { brightstr, darkstr, level, radii, ref, SENSITIVITIES, source, supersampling } from './params.ts';
import { applyStrengths, bSpline, catmullRom, limitTo, lostContrast, sizeTimes } from './remove-halos.ts';
import { box, contrast, maskExpr, ramp, requireRising, showMask, treatPlanes } from './steps.ts';

export const maskedDha = defineFilter({
  id: 'dehalo.masked_dha',
  title: 'Remove heavy halos',
  summary: 'Removes halos more forcefully, wherever the picture has strong contrast, and leaves flat areas alone.',
  group: 'Edges and halos',
  credit: "Orum and LightArrowsEXE, on Didée's DeHalo_alpha and BlindDeHalo3",
  params: {
    clip: source,
    ref,
    ...radii(2),
    brightstr,
    darkstr: darkstr(0),
    ...SENSITIVITIES,
    rfactor: supersampling(1),
    maskpull: level(48, 'Places with less contrast than this are left alone.'),
    maskpush: level(192, 'Places with more contrast than this are treated in full.'),
    show_mask: bool({ default: false, label: 'Show where it works', doc: 'Gives the mask in place of the result.' }),
  },
  create(args) {
    const { maskpull, maskpush } = args;
    requireRising({ maskpull, maskpush });

    function steps(clip: Clip) {
      const small = catmullRom(clip, sizeTimes(clip, 1 / args.rx, 1 / args.ry));
      const soft = bSpline(small, clip);
      const guide = maskedMerge({ clipa: soft, clipb: clip, mask: lostContrast(soft, clip, args) });
      const busy = bSpline(box(maskExpr([contrast(small)], 'x 4 *')), clip);
      const limited = limitTo(clip, guide, args.rfactor, catmullRom, catmullRom);
      return { cleaned: applyStrengths(clip, limited, args), mask: ramp(busy, maskpull, maskpush) };
    }

    if (args.show_mask) return showMask(args, (luma) => steps(luma).mask);
    return treatPlanes(args, (luma, given) => {
      const { cleaned, mask } = steps(luma);
      return maskedMerge({ clipa: luma, clipb: given ?? cleaned, mask });
    });
  },
  advise: adviseProgressive,
});
