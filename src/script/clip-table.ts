import type { Clip } from '../engine/clip.ts';
import { UserError } from '../platform/errors.ts';
import { namedProps } from '../filters/std/tags/named-props.ts';
import { LONGEST_CHAIN, MOST_CLIPS } from './limits.ts';
import type { ClipFacts } from './protocol.ts';

export interface Entry {
  readonly clip: Clip;
  readonly facts: ClipFacts;
  /** The number of filters that it has come through. */
  readonly depth: number;
  /** The number of the latest clip behind it whose frames a function in the sandbox chooses, or -1. */
  readonly newestCallback: number;
  /** Made by a per-frame function, and not by the main task. */
  readonly passing: boolean;
}

interface Origin {
  readonly parents?: readonly Entry[];
  readonly callsBack?: boolean;
  readonly passing?: boolean;
}

/** The clips of one sandbox, which knows them only by number. */
export class ClipTable {
  private readonly entries = new Map<number, Entry>();
  private count = 0;

  get size(): number {
    return this.entries.size;
  }

  add(clip: Clip, { parents = [], callsBack = false, passing = false }: Origin = {}): Entry {
    const depth = 1 + parents.reduce((most, parent) => Math.max(most, parent.depth), 0);
    if (this.size >= MOST_CLIPS) throw new UserError(`A script can have ${MOST_CLIPS} clips at most.`);
    if (depth > LONGEST_CHAIN) {
      throw new UserError(`A clip can pass through ${LONGEST_CHAIN} filters at most. One std.Splice joins many clips.`);
    }
    const { width, height, numFrames, format, timeline } = clip;
    const shape = { width, height, numFrames, format: format.name, fps: timeline.fps };
    const facts = { clip: this.count++, ...shape, props: namedProps(clip.props) };
    const inherited = parents.reduce((newest, parent) => Math.max(newest, parent.newestCallback), -1);
    const entry = { clip, facts, depth, passing, newestCallback: callsBack ? facts.clip : inherited };
    this.entries.set(facts.clip, entry);
    return entry;
  }

  get({ clip }: { readonly clip: number }): Entry {
    const entry = this.entries.get(clip);
    if (!entry) throw new UserError('That clip is no longer there.');
    return entry;
  }

  /** The main task's clips stay, since it may be repeated. */
  forget(numbers: readonly number[]): void {
    for (const number of numbers) if (this.entries.get(number)?.passing) this.entries.delete(number);
  }
}
