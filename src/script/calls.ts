import { type Clip, isClip } from '../engine/clip.ts';
import type { AnyFilter, FilterDescription } from '../engine/define-filter.ts';

export type Built = Awaited<ReturnType<AnyFilter['build']>>;

/** A use of a filter, by a step or a script. `input` is the clip that it works on. */
export interface FilterCall {
  readonly id: string;
  readonly args: Record<string, unknown>;
  readonly input: Clip;
}

export function callOf({ id, params }: FilterDescription, args: Record<string, unknown>): FilterCall | undefined {
  const [input] = [args[params.find(({ kind }) => kind === 'clip')?.name ?? '']].flat();
  return isClip(input) ? { id, args, input } : undefined;
}

/** Enough for the few clips that a per-frame function chooses between. */
const MOST_PASSING = 64;

const numbers = new WeakMap<object, number>();
let count = 0;

function numberOf(thing: object): number {
  if (!numbers.has(thing)) numbers.set(thing, count++);
  return numbers.get(thing) as number;
}

/** Clips and files count by identity, and everything else by value. */
function keyOf(parts: readonly unknown[]): string {
  const plain = (part: unknown): unknown =>
    Array.isArray(part) ? part.map(plain) : typeof part === 'object' && part ? { is: numberOf(part) } : part;
  return JSON.stringify(plain(parts));
}

/**
 * The results of a script's filter calls. A call that is made again gives the same clip, with its cached frames and
 * whatever it has learnt about the video, both within one run and after an edit.
 */
export class Calls {
  private readonly made = new Map<string, Built>();
  private readonly passing = new Map<string, Built>();
  private earlier: ReadonlyMap<string, Built>;

  constructor(previous?: Calls) {
    this.earlier = new Map([...(previous?.earlier ?? []), ...(previous?.made ?? [])]);
  }

  /** `parts` are all that the result depends on. */
  async once(parts: readonly unknown[], passing: boolean, make: () => Promise<Built>): Promise<Built> {
    const key = keyOf(parts);
    const built = this.made.get(key) ?? this.passing.get(key) ?? this.earlier.get(key) ?? (await make());
    this.passing.delete(key);
    (passing ? this.passing : this.made).set(key, built);
    if (this.passing.size > MOST_PASSING) this.passing.delete(this.passing.keys().next().value as string);
    return built;
  }

  /** For a script that has run to its end. One that fails halfway keeps the rest for the next attempt. */
  dropUnused(): void {
    this.earlier = new Map();
  }
}
