// Two-pass scripts hand TDecimate the files that a first pass wrote. What they hold need not be measured again.
import { type AnalysisContext, type Measurement, measurement } from '../../../engine/measurement.ts';
import type { FileArgument } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { type DecimateLog, parseDecimateLog } from '../../../sidecars/ivtc/decimate-log.ts';
import { parseTfmLog } from '../../../sidecars/ivtc/tfm-log.ts';
import { decodeText } from '../../../sidecars/text.ts';
import { weaveOf } from '../hints.ts';
import { clipChecksum } from '../tfm/checksum.ts';
import { type Change, measureChanges, percentOf, sharesField } from './metrics.ts';
import type { TDecimateArguments } from './params.ts';

const opened = ({ name, bytes }: FileArgument, { clip }: TDecimateArguments) =>
  [decodeText(name, bytes).text, { name, numFrames: clip.numFrames }] as const;

function readDifferences(input: FileArgument, args: TDecimateArguments): DecimateLog {
  const log = parseDecimateLog(...opened(input, args));
  const given = { ...args, chroma: args.chroma && args.clip.format.numPlanes > 1 };
  const other = (['blockx', 'blocky', 'chroma'] as const).find((name) => (log[name] ?? given[name]) !== given[name]);
  if (other) throw new UserError(`${input.name} was made with ${other} ${log[other]}, but it is ${given[other]} here.`);
  return log;
}

type Hints = Pick<Change, 'repeat' | 'combed'>;

function readHints(tfmIn: FileArgument, args: TDecimateArguments): (n: number) => Hints | undefined {
  const { letters, combed, field = 1 } = parseTfmLog(...opened(tfmIn, args));
  function weaveAt(n: number) {
    const letter = letters[Math.max(n, 0)];
    return letter && weaveOf(letter === 'l' || letter === 'h' ? 'c' : letter, field);
  }
  return (n) => letters[n] && { repeat: sharesField(weaveAt(n - 1), weaveAt(n)), combed: combed[n] ?? false };
}

/** How each frame differs from the one before it. The files are believed, as far as they go. */
export function changesFor(args: TDecimateArguments): Measurement<Change> {
  const { clip, input, tfmIn } = args;
  const measured = measureChanges(clip, args);
  if (!input && !tfmIn) return measured;
  const log = input && readDifferences(input, args);
  const hintsAt = tfmIn && readHints(tfmIn, args);
  return measurement({ inputs: [measured], length: clip.numFrames }, async (n, job) => {
    const logged = log?.frames[n];
    const difference = logged && { ...logged, percent: percentOf(logged.peak, clip, args) };
    const hints = hintsAt?.(n) ?? (args.hint ? undefined : { combed: false });
    if (difference && hints) return { n, ...difference, ...hints };
    return { ...(await measured.get(job, n)), ...difference, ...hints };
  });
}

export async function requireSameClip(args: TDecimateArguments, context: AnalysisContext): Promise<void> {
  const { clip, input, batch } = args;
  const checksum = input && !batch ? readDifferences(input, args).checksum : undefined;
  if (checksum !== undefined && checksum !== (await clipChecksum(clip, context))) {
    throw new UserError(`${input?.name} was made from another clip (its crc32 differs); set batch to use it anyway.`);
  }
}
