// What a function of the script is given, and how it is declared.
import { suggestion } from '../../engine/suggest.ts';
import { Given } from '../../filters/stand-ins/given.ts';
import type { Media } from '../../media/media.ts';
import { UserError } from '../../platform/errors.ts';
import { listed } from '../../platform/words.ts';
import { type Builder, ScriptClip, type SourceFile, stepNode } from './clips.ts';

/** AviSynth divides whole numbers in its own way, so 2.0 must be told from 2. */
export class Float {
  constructor(readonly value: number) {}
}

export type Value = number | Float | string | boolean | ScriptClip | undefined | readonly Value[];

export const plain = (value: Value): unknown =>
  value instanceof Float ? value.value : Array.isArray(value) ? value.map(plain) : value;

/** With no `paths`, the script opens no video and was given none. */
export class MissingFiles extends UserError {
  constructor(
    script: string,
    readonly paths: readonly string[],
  ) {
    super(
      paths.length > 0
        ? `${script} needs ${listed(paths)}, which cannot be found.`
        : `${script} opens no video, so it needs one to work on.`,
    );
  }
}

/** What a script can reach while it is read. */
export interface Surroundings extends Builder {
  /** The project's name for the video that takes the place of the script's own. */
  readonly replacement?: string;
  /** The project's name for each path that has been opened as a video, in lower case. */
  readonly opened: Map<string, string>;
  /** `beside` is the name of a file in whose folder to look first. Throws if a file is missing. */
  locate(paths: readonly string[], beside?: string): Promise<string[]>;
  media(name: string): Promise<Media>;
  /** Gives the same object for the same pictures. */
  source(name: string, applyPulldown: boolean): Promise<SourceFile>;
  /** Tells the user something about the present line. */
  notice(text: string): void;
}

export interface Definition {
  /** Its parameters after the clip, in order. A last one that ends in three dots takes all further values. */
  readonly params?: string;
  /** Parameters that it takes, but that mean nothing here. The user is told of those that were given. */
  readonly idle?: string;
  /** It takes no clip. */
  readonly opens?: boolean;
  run(call: Call): Value | Promise<Value>;
}

/** By name, in any case. */
export type Definitions = Readonly<Record<string, Definition>>;

export interface Arguments {
  /** As the script spells it. */
  readonly name: string;
  readonly input?: ScriptClip;
  readonly positional: readonly unknown[];
  readonly named: Readonly<Record<string, unknown>>;
}

function bind({ name, positional, named }: Arguments, params: readonly string[]): Map<string, unknown> {
  const rest = params.findIndex((param) => param.endsWith('...'));
  if (rest < 0 && positional.length > params.length)
    throw new UserError(`${name} takes ${params.length} arguments without a name, and got ${positional.length}.`);
  const values = new Map<string, unknown>(
    positional.slice(0, rest < 0 ? undefined : rest).map((value, index) => [params[index], value]),
  );
  if (rest >= 0) values.set(params[rest].slice(0, -3), positional.slice(rest));
  for (const [key, value] of Object.entries(named)) {
    if ([...values.keys()].some((each) => each.toLowerCase() === key.toLowerCase()))
      throw new UserError(`${key} is given twice.`);
    values.set(key, value);
  }
  return new Map([...values].filter(([, value]) => value !== undefined));
}

export class Call extends Given {
  readonly name: string;
  private readonly params: readonly string[];

  constructor(
    private readonly definition: Definition,
    private readonly args: Arguments,
    readonly around: Surroundings,
  ) {
    const params = definition.params ? definition.params.split(' ') : [];
    super(bind(args, params), 'avisynth', args.input?.pictures?.clip ?? { width: 0, height: 0 });
    this.name = args.name;
    this.params = params;
  }

  get input(): ScriptClip {
    if (!this.args.input) throw new UserError(`${this.name} has no clip to work on. Open a source before it.`);
    return this.args.input;
  }

  int(name: string): number | undefined {
    const value = this.number(name);
    if (value === undefined || Number.isSafeInteger(value)) return value;
    throw new UserError(`${name} must be a whole number, got ${value}.`);
  }

  text(name: string): string | undefined {
    const value = this.any(name);
    if (value === undefined || typeof value === 'string') return value;
    throw new UserError(`${name} must be text in quotation marks.`);
  }

  needs(name: string, kind: 'int' | 'number' = 'int'): number {
    const value = this[kind](name);
    if (value === undefined) throw new UserError(`${this.name} needs ${name}.`);
    return value;
  }

  clips(name: string): ScriptClip[] {
    const values = [this.any(name)].flat();
    if (values.length > 0 && values.every((value) => value instanceof ScriptClip)) return values;
    throw new UserError(`${this.name} needs a further clip.`);
  }

  /** The clip after one of our filters. */
  async step(filter: string, args: Record<string, unknown> = {}, clip = this.input): Promise<ScriptClip> {
    return clip.showing(await stepNode(clip.node, filter, args, this.around));
  }

  /** The clip with its parity as a flag, which is what our filters of fields go by. */
  async flagged(): Promise<ScriptClip> {
    const { input } = this;
    if (input.clip.props.fieldOrder === (input.topFirst ? 'tff' : 'bff')) return input;
    if (!input.topFirst)
      this.around.notice('As in AviSynth, the bottom field is taken to be first. If motion jerks, add AssumeTFF().');
    return this.step('std.SetFieldBased', { value: input.topFirst ? 2 : 1 });
  }

  /** Runs it, and sees to it that no argument is passed over in silence. */
  async result(): Promise<Value> {
    const value = await this.definition.run(this);
    const idle = this.definition.idle?.toLowerCase().split(' ') ?? [];
    const stray = this.unused.find((name) => !idle.includes(name.toLowerCase()));
    if (stray !== undefined) {
      const others = this.params.filter((name) => name.toLowerCase() !== stray.toLowerCase());
      const hint = others.length < this.params.length ? '.' : suggestion(stray, others);
      throw new UserError(`We have nothing for the argument "${stray}" of ${this.name}${hint}`);
    }
    if (this.unused.length > 0) this.around.notice(`In ${this.name}, ${listed(this.unused)} had no effect.`);
    return value;
  }
}
