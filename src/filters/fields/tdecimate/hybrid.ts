// A mix of film and video: cycles of video keep all their frames, so the frame rate varies.
import type { AnalysisContext } from '../../../engine/measurement.ts';
import type { Change } from './metrics.ts';
import type { TDecimateArguments } from './params.ts';
import { defaultThreshold, type Plan } from './plan.ts';

function looksLikeVideo(frames: readonly Change[], args: TDecimateArguments): boolean {
  const threshold = args.vidThresh ?? defaultThreshold(args);
  const differences = frames.every(({ n, percent }) => n === 0 || percent > threshold);
  if (frames.some(({ repeat }) => repeat === undefined)) return differences;
  const matches = !frames.some(({ repeat, combed }) => repeat && !combed);
  return [matches, differences, matches || differences, matches && differences][args.vidDetect];
}

/** Clears the runs of true that are shorter than `least`. */
function withoutShortRuns(values: readonly boolean[], least: number): boolean[] {
  const result = [...values];
  for (let start = 0, end = 0; start < values.length; start = end + 1, end = start) {
    while (values[end]) end++;
    if (end - start < least) result.fill(false, start, end);
  }
  return result;
}

/** What the overrides make of a cycle: film if they drop from it, and else what they mark most of it as. */
function forcedVideo(frames: readonly Change[], { overrides }: Plan): boolean | undefined {
  const marks = frames.map(({ n }) => overrides.video[n]).filter((mark) => mark !== undefined);
  const videos = marks.filter(Boolean).length;
  if (videos === frames.length) return true;
  if (frames.some(({ n }) => overrides.drop[n])) return false;
  return marks.length === 0 ? undefined : 2 * videos > marks.length;
}

/** Reads the whole clip, and says for each cycle whether it is video. */
export async function findVideoCycles(
  args: TDecimateArguments,
  plan: Plan,
  context: AnalysisContext,
): Promise<boolean[]> {
  const changes = await plan.changes.read(context);
  const cycles = Array.from({ length: Math.ceil(changes.length / args.cycle) }, (_, index) =>
    changes.slice(index * args.cycle, (index + 1) * args.cycle),
  );
  const forced = cycles.map((frames) => forcedVideo(frames, plan));
  const found = cycles.map((frames, index) => forced[index] ?? looksLikeVideo(frames, args));
  const fewest = args.mode === 5 ? (args.conCycleTP ?? (args.vidDetect === 3 ? 1 : 2)) : args.conCycle;
  return withoutShortRuns(found, Math.min(fewest, cycles.length)).map((video, index) => forced[index] ?? video);
}
