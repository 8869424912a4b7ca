// vsutil as its users know it: arguments in order, and the keyword ones in a last object.
import {
  disallow_variable_format,
  disallow_variable_resolution,
  Dither,
  EXPR_VARS,
  fallback,
  get_depth,
  get_lowest_value,
  get_neutral_value,
  get_peak_value,
  get_plane_size,
  get_subsampling,
  get_w,
  is_image,
  iterate,
  Range,
  resolve_enum,
  scale_value,
} from '../../filters/vsutil/functions.ts';
import type { ColourFamily, SampleType } from '../../engine/format.ts';
import { UserError } from '../../platform/errors.ts';
import { ask } from './bridge.ts';
import { callEngine, Clip } from './clip.ts';
import { Frame } from './frame.ts';
import { strict } from './strict.ts';

interface DepthOptions {
  readonly sample_type?: SampleType | 0 | 1;
  readonly range?: Range;
  readonly range_in?: Range;
  readonly dither_type?: string;
}

function depth(clip: Clip, bitdepth: number, given: DepthOptions | DepthOptions['sample_type'] = {}): Clip {
  const { sample_type: type, ...options } = typeof given === 'object' ? given : { sample_type: given };
  const sample_type = type === 'integer' ? 0 : type === 'float' ? 1 : type;
  return callEngine('vsutil.depth', { clip, bitdepth, sample_type, ...options });
}

const plane = (clip: Clip, planeno: number): Clip => callEngine('vsutil.plane', { clip, planeno });

function frame2clip(frame: Frame): Clip {
  if (!(frame instanceof Frame)) throw new UserError('frame2clip: it takes a frame, such as clip.getFrame(0).');
  return Clip.from(ask({ op: 'still', of: frame.clip, n: frame.n, props: frame.props }));
}

const functions = {
  depth,
  plane,
  frame2clip,
  get_y: (clip: Clip): Clip => callEngine('vsutil.get_y', { clip }),
  insert_clip: (clip: Clip, insert: Clip, start_frame: number): Clip =>
    callEngine('vsutil.insert_clip', { clip, insert, start_frame }),
  join: (planes: readonly Clip[], family?: ColourFamily): Clip => callEngine('vsutil.join', { planes, family }),
  split: (clip: Clip): Clip[] => Array.from({ length: clip.format.numPlanes }, (_, planeno) => plane(clip, planeno)),
  ...{ disallow_variable_format, disallow_variable_resolution, fallback, iterate, resolve_enum, is_image },
  ...{ get_depth, get_lowest_value, get_neutral_value, get_peak_value, get_plane_size, get_subsampling, get_w },
  ...{ scale_value, Dither, Range, EXPR_VARS },
};

export const vsutil = strict(functions, (name) => `There is no vsutil.${name}`);
