import type { Described } from './reference.ts';
import { UserError } from '../platform/errors.ts';

/** The arguments of `clip.std.Crop(args)`. The clip is the first clip argument, or the first in that argument's list. */
export function withChained(
  { id, params }: Described,
  args: Record<string, unknown>,
  clip: unknown,
): Record<string, unknown> {
  const main = params.find(({ kind }) => kind === 'clip' || kind === 'sound');
  if (!main) throw new UserError(`${id} takes no clip, so call it as core.${id}.`);
  const given = args[main.name];
  if (given === undefined) return { ...args, [main.name]: clip };
  if (main.list) return { ...args, [main.name]: [clip, given].flat() };
  throw new UserError(`${id} is given ${main.name} twice: before the dot and as an argument.`);
}
