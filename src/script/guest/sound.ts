import { UserError } from '../../platform/errors.ts';
import type { SoundCall } from '../protocol.ts';
import { ask, named } from './bridge.ts';
import { type Arguments, sendable, shortName } from './clip.ts';

/** What the script does to every sound track. */
export const soundOutput: { steps?: readonly SoundCall[] } = {};

/**
 * A sound track, whichever it turns out to be, after some filters. Each of them is a method:
 * `sound.Downmix().Loudness({ target: -16 })`.
 */
export class Sound {
  readonly #steps: readonly SoundCall[];

  private constructor(steps: readonly SoundCall[]) {
    this.#steps = steps;
    Object.freeze(this);
  }

  /** @internal */
  static from(steps: readonly SoundCall[]): Sound {
    return new Sound(steps);
  }

  /** @internal */
  toJSON(): { steps: readonly SoundCall[] } {
    return { steps: this.#steps };
  }

  toString(): string {
    return ['sound', ...this.#steps.map(({ filter }) => `${shortName(filter)}()`)].join('.');
  }

  /** Has every sound track that is kept go through these filters, after the track's own steps. */
  setOutput(): void {
    soundOutput.steps = this.#steps;
  }
}

/** Adds one of the engine's own filters to `given.sound`. */
export function callSoundFilter(id: string, { sound, ...given }: Arguments): Sound {
  if (!(sound instanceof Sound))
    throw new UserError(`${shortName(id)}: sound must be a sound, as in sound.${shortName(id)}().`);
  const call = { filter: id, args: named(shortName(id), () => sendable(given)) };
  ask({ op: 'sound', call });
  return Sound.from([...sound.toJSON().steps, call]);
}
