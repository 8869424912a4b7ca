// Warnings for numbers in a step that were right for another file, and contradict this one.
import { statedOrder } from '../diagnose/fields.ts';
import type { Advice, BuildContext } from '../engine/define-filter.ts';
import type { FieldOrder } from '../engine/props.ts';
import { toNumber } from '../engine/rational.ts';
import { ORDER_NAMES, VERDICT_NAMES } from '../filters/fields/diagnosis/words.ts';
import { isDoubleRate } from '../filters/fields/field-param.ts';
import { orderFound, QUICK_LOOK, scanOf, scanOfInput } from '../filters/fields/measured-order.ts';
import { MATRICES } from '../filters/resize/colour/matrices.ts';
import { PRIMARIES } from '../filters/resize/colour/primaries.ts';
import { guessMatrix, isSpecified } from '../filters/resize/colour/space.ts';
import { TRANSFERS } from '../filters/resize/colour/transfers.ts';
import { FIELD_ORDERS } from '../filters/std/tags/retag.ts';
import type { FilterCall } from '../script/calls.ts';

/** Sizes are rounded to even numbers, which changes a shape by less than this. */
const SHAPE_TOLERANCE = 0.015;

const wordsFor = (order: FieldOrder): string => (order === 'progressive' ? order : ORDER_NAMES[order]);

/** The value that measures the order in place of the one given, for the filters that can. */
function measuring({ id, args }: FilterCall): string | undefined {
  if (id === 'reweave.Deinterlace') return isDoubleRate(args.field as number) ? 'auto' : 'auto-same';
  return ['tivtc.TFM', 'fields.FilmAndVideo', 'std.SetFieldBased'].includes(id) ? 'auto' : undefined;
}

/** The pictures are looked at only if the flag disagrees, or if that has been done already. */
async function wrongOrder(call: FilterCall, context: BuildContext): Promise<Advice | undefined> {
  const { id, args, input } = call;
  const flag = id === 'std.SetFieldBased' ? FIELD_ORDERS[args.value as number] : undefined;
  const stated = flag ? { name: 'value', order: flag } : statedOrder(call);
  if (!stated || args.dh) return undefined;
  const { footage } = context;
  const look = scanOf(footage && input === footage.trimmed ? footage.source : input, QUICK_LOOK, footage?.keyframes);
  const isDoubted = stated.order !== input.props.fieldOrder;
  const scan = scanOfInput(input, context).known ?? (isDoubted ? await look.read(context) : undefined);
  // A shift by one field can be undone from either side.
  if (!scan || scan.verdict === 'shifted') return undefined;
  const found = orderFound(scan, input);
  if (found === stated.order || (found === 'progressive' && !flag)) return undefined;
  const harm = stated.order === 'progressive' ? 'its comb lines will stay' : 'motion may jerk back and forth';
  const value = measuring(call);
  return {
    message: `This step is set to ${wordsFor(stated.order)}, but the video is ${wordsFor(found)}, so ${harm}.`,
    change: value ? { label: 'Use the measured order', args: { [stated.name]: value } } : undefined,
  };
}

/** A step that measures has found that the video is not what it is for. */
function wrongScan({ id, args, input }: FilterCall, context: BuildContext): Advice | undefined {
  const measures = id === 'tivtc.TFM' ? args.order : id === 'reweave.Deinterlace' && args.field;
  const scan = typeof measures === 'string' ? scanOfInput(input, context).known : undefined;
  if (!scan) return undefined;
  const isWhole = orderFound(scan, input) === 'progressive';
  if (id === 'reweave.Deinterlace') {
    if (isWhole) return { message: 'This video has no comb lines, so it is left as it is.' };
    if (scan.verdict !== 'telecined') return undefined;
    return { message: "This video is telecined film. Matching its fields would give the film's own frames back." };
  }
  if (!isWhole && scan.verdict !== 'interlaced') return undefined;
  const scanName = VERDICT_NAMES[scan.verdict].toLowerCase();
  return { message: `This video is ${scanName}, so it has no fields to match and no repeated frames to drop.` };
}

function wrongShape({ args, input }: FilterCall): string | undefined {
  if (typeof args._SARNum !== 'number') return undefined;
  const [own, given] = [toNumber(input.props.sar), args._SARNum / Number(args._SARDen ?? 1)];
  if (Math.abs(given / own - 1) < SHAPE_TOLERANCE) return undefined;
  const shape = (sar: number) => `${((sar * input.width) / input.height).toFixed(2)}:1`;
  return `shows a picture of ${shape(own)} as ${shape(given)}`;
}

const TAGS = [
  ['_Matrix', 'matrix', MATRICES, [5, 6]],
  ['_Transfer', 'transfer', TRANSFERS, [1, 6, 14, 15]],
  ['_Primaries', 'primaries', PRIMARIES, [6, 7]],
] as const;

function wrongColours({ args, input }: FilterCall, { footage }: BuildContext): string | undefined {
  // A preset wrote all three tags for a file that had none, by what its size suggested.
  const guessed = TAGS.every(([key]) => key in args) ? guessMatrix(footage?.source ?? input) : undefined;
  for (const [key, tag, named, synonyms] of TAGS) {
    const own = isSpecified(input.props[tag]) ? input.props[tag] : tag === 'matrix' ? guessed : undefined;
    const given = args[key];
    const isSynonym = (code: unknown) => synonyms.some((each) => each === code);
    if (own === undefined || given === undefined || given === own || [own, given].every(isSynonym)) continue;
    const nameOf = (code: unknown) => Object.entries(named).find(([, [each]]) => each === code)?.[0] ?? code;
    return `changes the ${tag} tag from ${nameOf(own)} to ${nameOf(given)}`;
  }
  return undefined;
}

/** Version 1's presets wrote one file's shape and colours into this step. In version 2, only a user does. */
function wrongTags(call: FilterCall, context: BuildContext): Advice | undefined {
  if (call.id !== 'std.SetFrameProps') return undefined;
  const changes = [wrongShape(call), wrongColours(call, context)].filter(Boolean);
  if (changes.length === 0) return undefined;
  return {
    message: `This step ${changes.join(', and ')}. If it was made for another video, apply its preset to this one.`,
  };
}

/** `version` is the recipe's. */
export async function misfitOf(call: FilterCall, version: number, context: BuildContext): Promise<Advice | undefined> {
  return (
    (await wrongOrder(call, context)) ??
    wrongScan(call, context) ??
    (version === 1 ? wrongTags(call, context) : undefined)
  );
}
