// What the field editor shows. `step` is a TFM step of the viewer's graph, and frames count as its input's do.
import type { Clip } from '../../engine/clip.ts';
import type { AnalysisContext } from '../../engine/measurement.ts';
import { weaveOf } from '../../filters/fields/hints.ts';
import { decimationOf, readDropped } from '../../filters/fields/tdecimate/tdecimate.ts';
import { matchingOf } from '../../filters/fields/tfm/tfm.ts';
import { cancelled } from '../../engine/pool.ts';
import type { MatchChoice } from '../../sidecars/ivtc/tfm-log.ts';
import { type Match, MATCHES, renameMatch } from '../../sidecars/ivtc/tfm-overrides.ts';
import { locate, momentOf } from './moments.ts';
import { currentSource, engine, session } from './session.ts';
import type { Moment } from './types.ts';

export interface FieldCell {
  readonly n: number;
  readonly moment?: Moment;
  readonly match: Match;
  readonly mic?: number;
  /** The MIC above which this frame counts as combed. */
  readonly limit: number;
  readonly combed: boolean;
  readonly dropped: boolean;
  /** What the overrides decide. */
  readonly forced: { readonly match: boolean; readonly combed: boolean; readonly drop: boolean };
}

export interface FieldPage {
  /** The field that matches are named from: 1 for the top. */
  readonly field: number;
  /** The length of a cycle of decimation, if frames are dropped. */
  readonly cycle?: number;
  readonly cells: readonly FieldCell[];
}

/** Frames searched at a time. Going backwards, each run costs a seek. */
const SEARCH_RUN = { forwards: 16, backwards: 60 };

/** The page may be ahead of the graph, and asks again when that has caught up. */
function clipOf(step: number, filter: string): Clip {
  const built = session.graph?.steps[step];
  if (built?.made?.filter !== filter) throw cancelled();
  return built.made.result.clip;
}

const matched = (step: number) => clipOf(step, 'tivtc.TFM');
const isCombed = ({ combed, mic = 0 }: MatchChoice, limit: number) => combed ?? mic > limit;

/** The frame at a moment of the source, unless it is cut. */
export const position = (step: number, moment: Moment): number | undefined =>
  locate(matched(step), currentSource().clip, moment);

async function readDrops(clip: Clip, first: number, count: number, context: AnalysisContext) {
  const decimation = decimationOf(clip);
  const has = await readDropped(decimation, context, first, count);
  return { cycle: decimation.cycle, forced: decimation.plan.overrides.drop, has };
}

/** `dropping` is the TDecimate step that follows, if any. */
export async function page(
  step: number,
  dropping: number | undefined,
  first: number,
  count: number,
  signal: AbortSignal,
): Promise<FieldPage> {
  const clip = matched(step);
  const decimated = dropping === undefined ? undefined : clipOf(dropping, 'tivtc.TDecimate');
  const { orders, choices } = matchingOf(clip);
  const context = { engine, signal };
  const length = Math.max(0, Math.min(count, clip.numFrames - first));
  const drops = decimated && (await readDrops(decimated, first, length, context));
  const cells = (await choices.read(context, first, length)).map((choice, offset): FieldCell => {
    const n = first + offset;
    const { MI, match, combed } = orders.at(n);
    return {
      n,
      moment: momentOf(clip, currentSource().clip, n),
      match: renameMatch(choice.match, choice.field, orders.field),
      mic: choice.mic,
      limit: MI,
      combed: isCombed(choice, MI),
      dropped: drops?.has(n) ?? false,
      forced: { match: match !== undefined, combed: combed !== undefined, drop: drops?.forced[n] === true },
    };
  });
  return { field: orders.field, cycle: drops?.cycle, cells };
}

/** The MIC of each match of a frame. */
export function mics(step: number, n: number, signal: AbortSignal): Promise<number[]> {
  const { meter, orders } = matchingOf(matched(step));
  return engine.withJob({ signal, interactive: true }, (job) =>
    Promise.all(MATCHES.map((match) => meter.mic(job, n, weaveOf(match, orders.field)))),
  );
}

/** The moment of the nearest combed frame after (1) or before (-1) frame `from`, or null if there is none. */
export async function findCombed(
  step: number,
  from: number,
  direction: number,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<Moment | null> {
  const clip = matched(step);
  const { orders, choices } = matchingOf(clip);
  const total = direction > 0 ? clip.numFrames - 1 - from : from;
  for (let done = 0; done < total;) {
    const count = Math.min(direction > 0 ? SEARCH_RUN.forwards : SEARCH_RUN.backwards, total - done);
    const first = direction > 0 ? from + 1 + done : from - done - count;
    const run = await choices.read({ engine, signal }, first, count);
    const combed = run.map((choice, offset) => isCombed(choice, orders.at(first + offset).MI));
    const offset = direction > 0 ? combed.indexOf(true) : combed.lastIndexOf(true);
    if (offset >= 0) return momentOf(clip, currentSource().clip, first + offset) ?? null;
    onProgress((done += count) / total);
  }
  return null;
}
