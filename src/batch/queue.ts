// Runs jobs one after another, for the command and the studio alike. The page can load this file.
import { isAbort } from '../platform/errors.ts';

export interface Outcome {
  readonly state: 'done' | 'skipped' | 'failed' | 'cancelled';
  /** The paths that it wrote, or that were there already. */
  readonly outputs: readonly string[];
  /** Why it failed. */
  readonly error?: string;
  readonly warnings: readonly string[];
  /** What was found or chosen on the way. */
  readonly notes: readonly string[];
}

export interface JobProgress {
  /** As in "Encoding". */
  readonly activity: string;
  readonly fraction: number;
  /** Frames a second. */
  readonly speed?: number;
  readonly secondsLeft?: number;
}

export interface Queue<Entry> {
  /** The first job that has no outcome yet. */
  next(): Entry | undefined;
  run(job: Entry): Promise<Outcome>;
  finish(job: Entry, outcome: Outcome): Promise<void>;
  /** Words a failure for the user. */
  explain(error: unknown): string;
  /** Stops the queue. The job that was running is left with no outcome, and so comes next. */
  readonly signal?: AbortSignal;
}

export const NO_OUTPUT = { outputs: [], warnings: [], notes: [] };

/** A job that fails or is cancelled does not stop the others. */
export async function runQueue<Entry>(queue: Queue<Entry>): Promise<void> {
  for (let job = queue.next(); job && !queue.signal?.aborted; job = queue.next()) {
    let outcome: Outcome;
    try {
      outcome = await queue.run(job);
    } catch (error) {
      if (queue.signal?.aborted) return;
      outcome = {
        ...NO_OUTPUT,
        ...(isAbort(error) ? { state: 'cancelled' } : { state: 'failed', error: queue.explain(error) }),
      };
    }
    await queue.finish(job, outcome);
  }
}

/** As in "10 done, 2 skipped, 1 failed". */
export function summaryOf(outcomes: readonly Outcome[]): string {
  const counts = (['done', 'skipped', 'failed', 'cancelled'] as const).flatMap((state) => {
    const { length } = outcomes.filter((outcome) => outcome.state === state);
    return length > 0 ? [`${length} ${state}`] : [];
  });
  return counts.join(', ') || 'Nothing done';
}

/** What the log says of one job. */
export function logLines(output: string, { state, outputs, error, warnings, notes }: Outcome): string[] {
  const heads = {
    done: `Wrote ${outputs.join(', ')}`,
    skipped: `Skipped ${outputs.join(', ')}: it already exists.`,
    failed: `Failed ${output}: ${error}`,
    cancelled: `Cancelled ${output}`,
  };
  return [heads[state], ...notes.map((note) => `  ${note}`), ...warnings.map((warning) => `  Warning: ${warning}`)];
}
