// Lays the clip that a script gives out as a recipe's files, trims and steps.
import { equals, ONE, toNumber } from '../../engine/rational.ts';
import { describeShape } from '../../filters/checks.ts';
import { UserError } from '../../platform/errors.ts';
import { MAX_STEPS } from '../../project/limits.ts';
import type { Recipe, Step } from '../../project/schema.ts';
import { inputOf, type Node, type Range, type SourceFile } from './clips.ts';

/** A picture that is this near to square pixels after resizing was meant to have them. */
const NEARLY_SQUARE = 0.07;

/** The last nodes before `root` whose cuts could be made first. */
function startsOf(root: Node): Required<Node>['cutFirst'][] {
  const nodes = new Set([root]);
  for (const node of nodes) {
    if (!node.cutFirst) for (const input of Object.values(node.inputs).flat()) nodes.add(input);
  }
  return [...nodes].flatMap(({ cutFirst }) => cutFirst ?? []);
}

/** Steps in order. A step is known by its place, and the source by -1. One that is made twice is listed once. */
class StepList {
  readonly steps: Step[] = [];
  private readonly places = new Map<string, number>();

  add(step: Step, inputs: Readonly<Record<string, number | readonly number[]>>): number {
    const key = JSON.stringify([step, inputs]);
    const known = this.places.get(key);
    if (known !== undefined) return known;
    const place = this.steps.length;
    if (place === MAX_STEPS) throw new UserError(`It would take more than the ${MAX_STEPS} steps that a project has.`);
    // A step's first clip is the one before it, unless it names another.
    const named = Object.entries(inputs)
      .filter(([, input], index) => index > 0 || input !== place - 1)
      .map(([name, input]) => [name, typeof input === 'number' ? this.nameOf(input) : input.map(this.nameOf)]);
    this.steps.push(named.length > 0 ? { ...step, args: { ...Object.fromEntries(named), ...step.args } } : step);
    this.places.set(key, place);
    return place;
  }

  private readonly nameOf = (place: number): string => {
    if (place < 0) return 'source';
    this.steps[place] = { ...this.steps[place], as: `clip ${place + 1}` };
    return `clip ${place + 1}`;
  };
}

function checkAlike([first, ...others]: readonly SourceFile[]): void {
  const odd = others.find(({ clip }) => describeShape(clip) !== describeShape(first.clip));
  if (odd) {
    const [one, other] = [first, odd].map(({ name, clip }) => `${name} is ${describeShape(clip)}`);
    throw new UserError(`The steps of a project work on one kind of picture, but ${one} and ${other}.`);
  }
  if (others.some(({ name }, index) => name === first.name || others.findIndex((each) => each.name === name) < index))
    throw new UserError('It opens one file both with its repeat flags and without them.');
}

/** AviSynth knows no shape of pixels, so a script that changes the proportions mostly means square ones. */
function wantsSquare({ clip }: Node, { clip: source }: SourceFile): boolean {
  const { sar } = clip.props;
  if (equals(sar, ONE) || equals(sar, source.props.sar)) return false;
  // PAL's own pixels are nearly square too, and a script that crops and scales back means to keep them.
  const [off, before] = [sar, source.props.sar].map((each) => Math.abs(toNumber(each) - 1));
  return before === 0 || off < Math.min(NEARLY_SQUARE, before / 2);
}

export function recipeOf(root: Node): { main: string; recipe: Recipe } {
  const starts = startsOf(root);
  const files = [...new Set(starts.flatMap(({ ranges }) => ranges.map(({ file }) => file)))];
  checkAlike(files);
  const firsts = new Map<SourceFile, number>();
  let total = 0;
  for (const file of files) {
    firsts.set(file, total);
    total += file.clip.numFrames;
  }
  const framesOf = ({ file, first, last }: Range) => [first, last].map((frame) => frame + (firsts.get(file) ?? 0));
  const cuts = new Set(starts.map(({ ranges }) => JSON.stringify(ranges.map(framesOf))));
  // Otherwise parts of the script read different frames, and each cut is a step in its own place.
  const cutsFirst = cuts.size === 1;

  const list = new StepList();
  const places = new Map<Node, number>();
  function lay(node: Node): number {
    const { cutFirst, step, inputs } = node;
    if (cutFirst && cutsFirst)
      return cutFirst.steps.reduce((clip, each) => list.add(each, { [inputOf(each.filter)]: clip }), -1);
    if (step) {
      const laid = Object.entries(inputs).map(([name, input]) => [
        name,
        'clip' in input ? place(input) : input.map(place),
      ]);
      return list.add(step, Object.fromEntries(laid));
    }
    const [first, last] = cutFirst?.ranges.flatMap(framesOf) ?? [];
    return files.length > 1 ? list.add({ filter: 'std.Trim', args: { first, last } }, { clip: -1 }) : -1;
  }
  function place(node: Node): number {
    if (!places.has(node)) places.set(node, lay(node));
    return places.get(node) as number;
  }
  const clip = place(root);
  if (wantsSquare(root, files[0])) list.add({ filter: 'reweave.SetShape', args: { shape: 'square' } }, { clip });

  const kept = cutsFirst ? starts[0].ranges.map(framesOf) : [];
  const isWhole =
    kept.every(([first], index) => first === (kept[index - 1]?.[1] ?? -1) + 1) &&
    (kept.at(-1)?.[1] ?? total - 1) === total - 1;
  const recipe: Recipe = {
    version: 2,
    ...(files.length > 1 && { append: files.slice(1).map(({ name }) => name) }),
    ...(files.some(({ applyPulldown }) => applyPulldown) && { source: { applyPulldown: true } }),
    ...(!isWhole && { trims: kept.map(([first, last]) => [first, last]) }),
    ...(list.steps.length > 0 && { steps: list.steps }),
  };
  return { main: files[0].name, recipe };
}
