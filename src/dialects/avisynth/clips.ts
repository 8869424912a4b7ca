// A script's clips. Each remembers how it was made, and holds the engine's clip, which knows its size and length.
import type { Clip } from '../../engine/clip.ts';
import type { BuildContext } from '../../engine/define-filter.ts';
import { findFilter } from '../../filters/registry.ts';
import { splice } from '../../filters/std/splice.ts';
import { checkLength } from '../../filters/std/time/limits.ts';
import { trim } from '../../filters/std/trim.ts';
import { UserError } from '../../platform/errors.ts';
import { readArgument } from '../../project/file-argument.ts';
import { MAX_RANGES, MAX_STEPS } from '../../project/limits.ts';
import type { Step } from '../../project/schema.ts';
import type { InputFile } from '../../platform/files.ts';

export interface SourceFile {
  /** As the project calls it. */
  readonly name: string;
  readonly clip: Clip;
  readonly applyPulldown: boolean;
}

export interface Range {
  readonly file: SourceFile;
  readonly first: number;
  readonly last: number;
}

export interface Node {
  readonly clip: Clip;
  /** A source has none. The step's clips are in `inputs`, by the names of their parameters. */
  readonly step?: Step;
  readonly inputs: Readonly<Record<string, Node | readonly Node[]>>;
  readonly depth: number;
  /** The same frames with the cuts made first, if that changes no pixel. */
  readonly cutFirst?: { readonly ranges: readonly Range[]; readonly steps: readonly Step[] };
  /** The last node before it that cut, joined or changed the speed. Clips that share one can share their sound. */
  readonly edit?: Node;
}

export interface Sound {
  /** As the script writes it. Without one, it is the sound of the clip's own files. */
  readonly path?: string;
  /** The number of a stream in the file. */
  readonly stream?: number;
  /** In milliseconds. */
  readonly delay: number;
  readonly steps: readonly Step[];
}

export const OWN_SOUND: Sound = { delay: 0, steps: [] };

export class ScriptClip {
  constructor(
    readonly pictures: Node | undefined,
    readonly sound: Sound | undefined,
    /** AviSynth's parity, which a clip keeps even when it has been deinterlaced. */
    readonly topFirst = false,
  ) {}

  get node(): Node {
    if (!this.pictures) throw new UserError('It needs pictures, and that clip is only sound. Use AudioDub first.');
    return this.pictures;
  }

  get clip(): Clip {
    return this.node.clip;
  }

  showing(node: Node, topFirst = this.topFirst): ScriptClip {
    return new ScriptClip(node, this.sound, topFirst);
  }

  sounding(sound: Sound | undefined): ScriptClip {
    return new ScriptClip(this.pictures, sound, this.topFirst);
  }
}

export function sourceNode(file: SourceFile): Node {
  const ranges = [{ file, first: 0, last: file.clip.numFrames - 1 }];
  return { clip: file.clip, inputs: {}, depth: 0, cutFirst: { ranges, steps: [] } };
}

function derived(parts: Omit<Node, 'depth'>, edits: boolean): Node {
  const inputs = Object.values(parts.inputs).flat();
  const depth = 1 + inputs.reduce((most, input) => Math.max(most, input.depth), 0);
  if (depth > MAX_STEPS) throw new UserError(`A project has at most ${MAX_STEPS} steps.`);
  const node = { ...parts, depth, edit: inputs[0].edit };
  if (edits) node.edit = node;
  return node;
}

function sliced(ranges: readonly Range[], from: number, to: number): Range[] {
  let start = 0;
  return ranges.flatMap(({ file, first, last }) => {
    const shift = first - start;
    start += last - first + 1;
    const kept = { file, first: Math.max(first, from + shift), last: Math.min(last, to + shift) };
    return kept.first <= kept.last ? [kept] : [];
  });
}

export function trimNode(input: Node, first: number, last: number): Node {
  const clip = trim({ clip: input.clip, first, last });
  if (clip === input.clip) return input;
  const cutFirst = input.cutFirst && { ...input.cutFirst, ranges: sliced(input.cutFirst.ranges, first, last) };
  return derived(
    { clip, step: { filter: 'std.Trim', args: { first, last } }, inputs: { clip: input }, cutFirst },
    true,
  );
}

export function spliceNode(given: readonly Node[]): Node {
  if (given.length === 1) return given[0];
  const parts = given.flatMap((node) => (node.step?.filter === 'std.Splice' ? node.inputs.clips : node));
  const count = parts.reduce((sum, { cutFirst }) => sum + (cutFirst?.ranges.length ?? 1), 0);
  if (count > MAX_RANGES) throw new UserError(`A project has at most ${MAX_RANGES} ranges.`);
  const clip = splice({ clips: parts.map((part) => part.clip) });
  checkLength(clip.numFrames);
  const steps = parts[0].cutFirst?.steps;
  const alike = parts.every(({ cutFirst }) => JSON.stringify(cutFirst?.steps) === JSON.stringify(steps));
  const cutFirst = steps && alike ? { steps, ranges: parts.flatMap((part) => part.cutFirst?.ranges ?? []) } : undefined;
  return derived({ clip, step: { filter: 'std.Splice' }, inputs: { clips: parts }, cutFirst }, true);
}

/** Filters whose frame n depends on frame n of their input, and on nothing else. */
const FRAME_BY_FRAME =
  /^(avs|resize|fb|warp)\.(?!Bob)|^nnedi3\.rpow2|^std\.(Crop|AddBorders|SetFieldBased|Flip|Turn|Transpose|Convolution|Expr|Limiter|Invert)/;
const EDITS = /^std\.(AssumeFPS|Reverse|DeleteFrames|DuplicateFrames)$/;

export interface Builder extends BuildContext {
  /** Finds a file by the path that the script gives. */
  find(path: string): Promise<{ name: string; file: InputFile }>;
}

/** The name of the parameter that takes a filter's first clip. */
export const inputOf = (filter: string): string => findFilter(filter).description.params[0].name;

/** `given` may hold further clips, and paths for the filter's files. */
export async function stepNode(
  input: Node | readonly Node[],
  filter: string,
  given: Readonly<Record<string, unknown>>,
  builder: Builder,
): Promise<Node> {
  const { description, build } = findFilter(filter);
  const paramOf = (name: string) => description.params.find((param) => param.name === name);
  const inputs: Record<string, Node | readonly Node[]> = { [inputOf(filter)]: input };
  const [args, real]: Record<string, unknown>[] = [{}, {}];
  for (const [name, value] of Object.entries(given)) {
    if (value instanceof ScriptClip) inputs[name] = value.node;
    else if (paramOf(name)?.kind === 'file' && typeof value === 'string') {
      const found = await builder.find(value);
      [args[name], real[name]] = [found.name, await readArgument(found.file)];
    } else if (value !== undefined) args[name] = real[name] = value;
  }
  for (const [name, nodes] of Object.entries(inputs))
    real[name] = 'clip' in nodes ? nodes.clip : nodes.map(({ clip }) => clip);
  const { clip } = await build(real, builder);
  const step = Object.keys(args).length > 0 ? { filter, args } : { filter };
  const [first, ...others] = Object.values(inputs).flat();
  const before = others.length === 0 && FRAME_BY_FRAME.test(filter) ? first.cutFirst : undefined;
  const cutFirst = before && { ...before, steps: [...before.steps, step] };
  return derived({ clip, step, inputs, cutFirst }, EDITS.test(filter) && clip !== first.clip);
}
