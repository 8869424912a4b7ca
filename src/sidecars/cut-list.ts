// Where a list of trims lands once the pieces are joined.
import { add, multiply, type Rational, subtract, toNanoseconds, toTicks, ZERO } from '../engine/rational.ts';
import { lastWhere } from '../engine/timeline.ts';
import type { Edition } from '../matroska/model.ts';
import { UserError } from '../platform/errors.ts';
import type { Trim } from './avisynth.ts';
import { defaultChapterName } from './chapters.ts';
import { constantRate, type FrameTimes } from './timecodes.ts';

/** The joined video. */
export interface CutList {
  /** One for each trim, in the joined video's own frames. */
  readonly pieces: readonly Trim[];
  readonly times: FrameTimes;
}

/**
 * Joins trims of a video whose frames start at `input`. With `outputRate`, as after inverse telecine, each join
 * moves to the nearest frame at that rate; it is measured from the start, so errors never add up.
 */
export function joinTrims(trims: readonly Trim[], input: FrameTimes, outputRate?: Rational): CutList {
  const open = trims.slice(0, -1).find((trim) => trim.last === undefined);
  if (open) {
    throw new UserError(
      `Trim(${open.first},0) runs to the end, so what follows has no known time: give its last frame.`,
    );
  }
  const joins = [{ frame: 0, time: ZERO }];
  for (const { first, last } of trims) {
    if (last === undefined) break;
    const { frame, time } = joins[joins.length - 1];
    joins.push({ frame: frame + last + 1 - first, time: add(time, subtract(input.time(last + 1), input.time(first))) });
  }
  function time(n: number): Rational {
    const index = lastWhere(trims.length, (candidate) => joins[candidate].frame <= n);
    const { first } = trims[index];
    return add(joins[index].time, subtract(input.time(first + n - joins[index].frame), input.time(first)));
  }

  const frames = joins.map((join) => (outputRate ? toTicks(multiply(join.time, outputRate), 1) : join.frame));
  const pieces = trims.map(({ last }, index) =>
    last === undefined ? { first: frames[index] } : { first: frames[index], last: frames[index + 1] - 1 },
  );
  const lost = pieces.findIndex(({ first, last = first }) => last < first);
  if (lost >= 0)
    throw new UserError(`The trim from frame ${trims[lost].first} is shorter than a frame at the output rate.`);
  return { pieces, times: outputRate ? constantRate(outputRate) : { fps: input.fps, time } };
}

/** A piece's start and end in nanoseconds. The end is the moment at which its last frame stops being shown. */
export const pieceTimes = ({ times }: CutList, { first, last }: Trim): { start: number; end?: number } => ({
  start: toNanoseconds(times.time(first)),
  end: last === undefined ? undefined : toNanoseconds(times.time(last + 1)),
});

/** The UID of an edition, counted from 0, given a base. Its chapters' UIDs follow on from it. */
export const editionUid = (base: bigint, index: number): bigint => (base + BigInt(index)) * 100n;

/** A chapter for each piece. */
export function piecesToEdition(cut: CutList, names: readonly string[], baseUid?: bigint): Edition {
  const uid = baseUid && editionUid(baseUid, 0);
  const chapters = cut.pieces.map((piece, index) => ({
    uid: uid && uid + BigInt(index + 1),
    ...pieceTimes(cut, piece),
    names: [{ text: names.at(index) || defaultChapterName(index), languages: ['en'] }],
  }));
  return { uid, default: true, chapters };
}

/** One name a line. A blank line keeps that chapter's default name. */
export const parseChapterNames = (text: string): string[] =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim());
