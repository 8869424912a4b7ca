// What an entry of the table is made of, and how it reads a call's arguments.
import { anyOf } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';

export type Language = 'avisynth' | 'vapoursynth';

export interface StandInStep {
  readonly filter: string;
  readonly args: Record<string, unknown>;
}

export interface Entry {
  /** With the VapourSynth module or namespace that has it, or bare if only AviSynth does. */
  readonly names: readonly string[];
  /** The first parameters after the clip, in order. */
  readonly params?: string | Readonly<Record<Language, string>>;
  steps(given: Given): StandInStep[];
}

/** A step, without the arguments that are left to its defaults. */
export const step = (filter: string, args: Record<string, unknown> = {}): StandInStep => ({
  filter,
  args: Object.fromEntries(Object.entries(args).filter(([, value]) => value !== undefined)),
});

/** The arguments of one call, by name in any case. Those that are never read have had no effect. */
export class Given {
  private readonly read = new Set<string>();

  constructor(
    private readonly values: ReadonlyMap<string, unknown>,
    readonly language: Language,
    readonly size: { readonly width: number; readonly height: number },
  ) {}

  get unused(): string[] {
    return [...this.values.keys()].filter((name) => !this.read.has(name));
  }

  /** The value under the first of these names that was given. */
  any(...names: string[]): unknown {
    const keys = [...this.values.keys()];
    const [key] = names.flatMap((name) => keys.filter((each) => each.toLowerCase() === name.toLowerCase()));
    if (key !== undefined) this.read.add(key);
    return this.values.get(key);
  }

  /** Of a value for each plane, the first. */
  number(...names: string[]): number | undefined {
    const [value] = [this.any(...names)].flat();
    if (value === undefined || Number.isFinite(value)) return value as number | undefined;
    throw new UserError(`${names[0]} must be a number.`);
  }

  flag(...names: string[]): boolean | undefined {
    const value = this.any(...names);
    if (value === undefined) return undefined;
    if (typeof value === 'boolean' || typeof value === 'number') return Number(value) > 0;
    throw new UserError(`${names[0]} must be true or false.`);
  }

  /** What `meanings` says for a word or a number. */
  choice<T>(name: string, meanings: Readonly<Record<string, T>>): T | undefined {
    const value = this.any(name);
    if (value === undefined) return undefined;
    const word = Object.keys(meanings).find((each) => each.toLowerCase() === String(value).toLowerCase());
    if (word === undefined) throw new UserError(`${name} must be ${anyOf(Object.keys(meanings))}.`);
    return meanings[word];
  }

  /** A strength as a multiple of its usual value, which is what `amount` is to our own steps. */
  amount(name: string, usual: number, most = 2): number | undefined {
    const value = this.number(name);
    return value === undefined ? undefined : within(Math.round((100 * value) / usual) / 100, 0, most);
  }

  /** Arguments that our step has under the same names. */
  same(names: string): Record<string, unknown> {
    return Object.fromEntries(names.split(' ').map((name) => [name, this.any(name)]));
  }
}

export const within = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));
