// A clip does not say which clips it reads. This is as much of the graph as can be seen while filters make it.
import type { Clip } from './clip.ts';

/** For the result of each filter: the clips that it made on the way, and those that it was given. */
const origins = new WeakMap<Clip, readonly Clip[]>();
let made: Clip[] | undefined;

export const isClip = (value: unknown): value is Clip =>
  typeof value === 'object' && value !== null && 'numFrames' in value;

const clipsIn = (args: object): Clip[] => Object.values(args).flat().filter(isClip);

export function noteMade(clip: Clip): Clip {
  made?.push(clip);
  return clip;
}

/** Calls a filter's `create`, and notes where its result comes from. */
export function traced<Args extends object, Out>(create: (args: Args) => Out, args: Args): Out {
  const outer = made;
  const own: Clip[] = (made = []);
  try {
    const clip = create(args);
    if (isClip(clip) && own.includes(clip)) origins.set(clip, [...own, ...clipsIn(args)]);
    return clip;
  } finally {
    made = outer;
    for (const clip of own) outer?.push(clip);
  }
}

/** The clips that lie between a step's arguments and its result, which is among them unless it is an argument. */
export function partsOf(result: Clip, args: object): Clip[] {
  const given = new Set(clipsIn(args));
  const parts = new Set(given.has(result) ? [] : [result]);
  for (const part of parts) {
    for (const clip of [...(origins.get(part) ?? []), ...(part.gpu?.inputs ?? [])])
      if (!given.has(clip)) parts.add(clip);
  }
  return [...parts];
}
