import type { Clip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { planeSize, replaceFormat, type Size } from '../../engine/format.ts';
import { UserError } from '../../platform/errors.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { joinPlanes, splitPlanes } from '../each-plane.ts';
import { enlarge, enlargedWindow, planeWindow, type Span, type Window } from '../fields/nnedi3/enlarge.ts';
import { point } from '../resize/index.ts';
import { expr } from '../std/index.ts';
import { CURVES, EEDI3_RESIZE_PARAMS, type Eedi3ResizeArguments } from './eedi3-resize-params.ts';
import { ownMasks } from './masks.ts';
import { convert, filled, planeModes, PROCESS, unitOf } from './params.ts';
import { doublingsFor, eedi3Doubler, scale } from './scale.ts';
import { contraSharpen } from './sharpen.ts';

function spanOf(name: string, start: number, size: number, given = size): Span {
  const length = given > 0 ? given : size - start + given;
  if (length < 1) throw new UserError(`${name} leaves less than one pixel to scale, got ${given}.`);
  return { start, length };
}

function inLinearLight(clip: Clip, { curve, gcor }: Eedi3ResizeArguments, filter: (clip: Clip) => Clip): Clip {
  if (curve === 'linear') return filter(clip);
  const power = (clips: Clip, exponent: number) =>
    gcor === 1 ? clips : expr({ clips, expr: `x 0 max ${exponent} pow` });
  const linear = point({ clip, format: 'GRAYS', transfer_in_s: CURVES[curve], transfer_s: 'linear' });
  const filtered = power(filter(power(linear, gcor)), 1 / gcor);
  return point({
    clip: filtered,
    format: clip.format,
    transfer_s: CURVES[curve],
    range_s: clip.props.range ?? 'limited',
  });
}

function byKernel(clip: Clip, size: Size, window: Window, args: Eedi3ResizeArguments): Clip {
  const grows = size.width * size.height > window.x.length * window.y.length;
  return inLinearLight(clip, args, (light) =>
    scale(light, grows ? args.kernel_u : args.kernel_d, size, window, args.noring),
  );
}

/** `flat` where `edges` is within `thr` of it, `edges` beyond `elast` times that, and a blend in between. */
function limitDifference(flat: Clip, edges: Clip, { thr, elast }: Eedi3ResizeArguments): Clip {
  const limit = thr * unitOf(flat);
  const ramp = Math.max(limit * (elast - 1), 1);
  return expr({ clips: [flat, edges], expr: `x y x - dup abs ${limit} - ${ramp} / 0 max 1 min * +` });
}

function byEedi3(plane: Clip, size: Size, window: Window, args: Eedi3ResizeArguments, mask?: Clip): Clip {
  const { alpha, beta, gamma, nrad, mdis, hp, vcheck, vthreshmul, vthresh2, sharp } = args;
  const flat = byKernel(plane, size, window, args);
  const doublings = doublingsFor(window, size, args.ratiothr);
  if (!doublings.x && !doublings.y) return flat;

  const search = {
    alpha,
    beta,
    gamma,
    nrad,
    mdis,
    hp,
    vcheck,
    vthresh0: 32 * vthreshmul,
    vthresh1: 64 * vthreshmul,
    vthresh2,
  };
  const large = enlarge(plane, doublings, eedi3Doubler(search, args.splinesclip && vcheck > 0, mask));
  const edges = byKernel(large, size, enlargedWindow(window, doublings), args);
  const sharpened = sharp ? contraSharpen(edges, flat, sharp) : edges;
  return args.mixed ? limitDifference(flat, sharpened, args) : sharpened;
}

export const eedi3Resize = defineFilter({
  id: 'aa.eedi3_resize',
  title: 'Enlarge (EEDI3)',
  summary:
    'Scales to any size, drawing the edges with EEDI3 so that jagged lines come out smooth. Slow; made for cartoons.',
  group: 'Borders and size',
  keywords: ['eedi3 upscale'],
  credit: "line0, after mawen1250's nnedi3_resize16",
  params: EEDI3_RESIZE_PARAMS,
  create(args) {
    const { clip, target_width: width = clip.width, target_height: height = clip.height, output = clip.format } = args;
    if (args.gcor !== 1 && args.curve === 'linear') throw new UserError('gcor needs a curve other than linear.');
    const picture = {
      x: spanOf('src_width', args.src_left, clip.width, args.src_width),
      y: spanOf('src_height', args.src_top, clip.height, args.src_height),
    };
    const deep = convert(clip, replaceFormat(clip.format, { bits: 16 }), args);
    // Chroma goes straight to the size that the output needs.
    const scaled = { width, height, format: replaceFormat(deep.format, { subW: output.subW, subH: output.subH }) };
    const masks = args.mclip && ownMasks(args.mclip, deep);
    const modes = planeModes(clip.format, args);

    const planes = splitPlanes(deep).map((plane, index) => {
      const size = planeSize(scaled, index);
      const window = planeWindow(deep, scaled, deep.props.chromaLocation, index, picture);
      const own = index > 0 && clip.format.family === 'yuv' ? { ...args, curve: 'linear' } : args;
      if (modes[index] === PROCESS) return byEedi3(plane, size, window, own, masks?.[index]);
      const plain = byKernel(plane, size, window, own);
      return modes[index] > 0 ? plain : filled(plain, modes[index]);
    });
    return convert(joinPlanes(deep, planes, scaled), output, args);
  },
  advise: adviseProgressive,
});
