// A per-frame function may make new clips for every frame, which the engine must not keep for ever.

const FIRST_SWEEP = 64;

const known = new Map<number, WeakRef<object>>();
let nextSweep = FIRST_SWEEP;

export const remember = (number: number, clip: object): void => void known.set(number, new WeakRef(clip));

/** The numbers of clips that nothing refers to any more. QuickJS frees an object as soon as that is so. */
export function forgotten(): number[] {
  if (known.size < nextSweep) return [];
  const gone = [...known].flatMap(([number, clip]) => (clip.deref() ? [] : number));
  for (const number of gone) known.delete(number);
  nextSweep = FIRST_SWEEP + 2 * known.size;
  return gone;
}
