import type { Clip } from '../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../engine/define-filter.ts';
import { bool, choice, float } from '../../engine/params.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { orBoolean } from '../lenient-params.ts';
import { maskedMerge } from '../std/index.ts';
import {
  brightstr,
  darkstr,
  level,
  lumaByDefault,
  radii,
  ref,
  SENSITIVITIES,
  source,
  supersampling,
} from './params.ts';
import { removeHalos } from './remove-halos.ts';
import { box, compassEdges, grow, maskExpr, ramp, requireRising, showMask, shrink, treatPlanes } from './steps.ts';

/** What `show_mask` gives, from 1. */
const VIEWS = ['mask', 'crowded', 'edges', 'strong', 'light', 'large', 'spared'] as const;

const view = choice([0, 1, 2, 3, 4, 5, 6, 7], {
  default: 0,
  label: 'Show',
  labels: [
    'The result',
    'Where it works',
    'Crowded edges',
    'All edges',
    'Strong edges',
    'Light edges',
    'Around strong edges',
    'Where it keeps off',
  ],
  doc: 'Gives one of the masks in place of the result, to tune the radii and thresholds by.',
});

const params = {
  clip: source,
  ref,
  ...radii(1.8),
  brightstr,
  darkstr: darkstr(0),
  thmi: level(80, 'Edges weaker than this have no halo worth removing.'),
  thma: level(128, 'Edges stronger than this are treated in full.'),
  thlimi: level(50, 'Edges weaker than this do not protect the detail around them.'),
  thlima: level(100, 'Edges stronger than this protect it in full.'),
  ...SENSITIVITIES,
  rfactor: supersampling(1.25),
  show_mask: orBoolean(view, 1, 0),
  planes: lumaByDefault,
  excl: bool({
    default: true,
    advanced: true,
    label: 'Spare crowded edges',
    doc: 'Keeps off places where edges lie close together, such as text.',
  }),
  edgeproc: float({
    default: 0,
    min: 0,
    max: 1,
    advanced: true,
    doc: 'How much the strong edges themselves are treated too.',
  }),
};

function masksOf(clip: Clip, args: Arguments<typeof params>): Record<(typeof VIEWS)[number], Clip> {
  const { rx, ry, edgeproc } = args;
  const edges = compassEdges(clip);
  const strong = ramp(edges, args.thmi, args.thma);
  const large = grow(strong, 'rectangle', rx, ry);
  const light = ramp(edges, args.thlimi, args.thlima);
  // Growing and then shrinking closes the gaps between edges that are near each other.
  const merged = maskExpr([grow(light, 'ellipse', rx, ry)], 'x 4 *');
  const crowded = box(box(shrink(merged, 'ellipse', rx, ry)));
  const spared = args.excl ? maskExpr([strong, crowded], 'x y max') : strong;
  const band = maskExpr([large, spared, strong], `x y - 2 * 0 max z ${0.66 * edgeproc} * +`);
  return { mask: maskExpr([box(band)], 'x 2 *'), crowded, edges, strong, light, large, spared };
}

export const fineDehalo = defineFilter({
  id: 'dehalo.fine_dehalo',
  title: 'Remove halos',
  summary: 'Removes the glow that sharpening leaves beside strong edges, and leaves lines and texture alone.',
  group: 'Edges and halos',
  keywords: ['ringing', 'edge enhancement', 'oversharpened', 'ghosting'],
  credit: "Firesledge's FineDehalo, as rewritten by LightArrowsEXE, on Didée's DeHalo_alpha",
  params,
  create(args) {
    const { thmi, thma, thlimi, thlima, rfactor, show_mask } = args;
    requireRising({ thmi, thma });
    requireRising({ thlimi, thlima });
    if (show_mask) return showMask(args, (grey) => masksOf(grey, args)[VIEWS[show_mask - 1]]);
    return treatPlanes(args, (grey, cleaned = removeHalos(grey, args, rfactor).cleaned) =>
      maskedMerge({ clipa: grey, clipb: cleaned, mask: masksOf(grey, args).mask }),
    );
  },
  advise: adviseProgressive,
});
