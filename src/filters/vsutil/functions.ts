// The helpers of vsutil that need no pixels, under their own names. Scripts have them as `vsutil`.
import { planeSize, type Shape } from '../../engine/format.ts';
import { anyOf, type Literal } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';

export { EXPR_VARS } from '../std/expr/parse.ts';
export * from './values.ts';

export const fallback = <T>(value: T | null | undefined, fallback_value: T): T => value ?? fallback_value;

/** Applies a function again and again: `iterate(mask, (clip) => maximum({ clip }), 3)`. */
export function iterate<T>(base: T, step: (value: T) => T, count: number): T {
  if (!Number.isInteger(count) || count < 0) {
    throw new UserError(`iterate: count must be a whole number of at least 0, got ${count}.`);
  }
  let value = base;
  for (let done = 0; done < count; done++) value = step(value);
  return value;
}

/** Checks that a value, if there is one, belongs to an enumeration such as `Range`. `fn` is named in the error. */
export function resolve_enum<T extends Literal>(
  members: Readonly<Record<string, T>>,
  value: unknown,
  var_name: string,
  fn?: { readonly name: string },
): T | undefined {
  if (value === undefined || value === null) return undefined;
  if (Object.values(members).includes(value as T)) return value as T;
  const allowed = anyOf(Object.entries(members).map(([name, member]) => `${member} (${name})`));
  throw new UserError(`${fn ? `${fn.name}: ` : ''}${var_name} must be ${allowed}, got ${String(value)}.`);
}

/** Our own clips always pass. These guard a function against other clip-like objects, such as a script's. */
const disallowing =
  (property: string, isFixed: (clip: Partial<Shape>) => boolean) =>
  <Args extends unknown[], Result>(wrapped: (...args: Args) => Result, { only_first = false } = {}) =>
  (...args: Args): Result => {
    const clips = args.slice(0, only_first ? 1 : undefined).filter((arg) => 'numFrames' in Object(arg));
    if (!(clips as Partial<Shape>[]).every(isFixed)) {
      throw new UserError(`${wrapped.name}: clips of variable ${property} are not supported.`);
    }
    return wrapped(...args);
  };

export const disallow_variable_format = disallowing('format', ({ format }) => Boolean(format));
export const disallow_variable_resolution = disallowing('size', ({ width, height }) => Boolean(width && height));

export const get_depth = ({ format }: Shape): number => format.bits;

/** Takes a clip or a frame. */
export function get_plane_size(frame: Shape, planeno: number): [width: number, height: number] {
  if (![0, 1, 2].slice(0, frame.format.numPlanes).includes(planeno)) {
    throw new UserError(`get_plane_size: ${frame.format.name} has no plane ${planeno}.`);
  }
  const { width, height } = planeSize(frame, planeno);
  return [width, height];
}

/** Such as `420`, and undefined for RGB and grey. */
export const get_subsampling = ({ format }: Shape): string | undefined => /^YUV(\d+)/.exec(format.name)?.[1];

const IMAGE_NAME = /\.(a?png|avif|bmp|dpx|exr|gif|hei[cf]|ico|jp2|jpe|jpe?g|jxl|p[abgnp]m|psd|svg|tga|tiff?|webp)$/i;

/** Goes by the name alone. */
export const is_image = (filename: string): boolean => IMAGE_NAME.test(filename);
