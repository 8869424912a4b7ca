import { cancelled } from '../../engine/pool.ts';
import { UserError } from '../../platform/errors.ts';
import { noteOf, parseMessage, ScriptError } from '../errors.ts';
import type { Answer, FrameTask, Task } from '../protocol.ts';
import { JAVASCRIPT, type Language, PYTHON } from './languages.ts';
import { Line } from './line.ts';
import { type FromWorker, outOfMemory } from './messages.ts';

/** Answers a request. It is a script's own text, and must be checked. */
export type Serve = (request: string) => Promise<Answer>;

const MOST_AT_REST = 6;

/** The lines of sandboxes that have nothing to do, the longest unused first. */
const resting = new Set<Line>();

function rest(line: Line): void {
  resting.add(line);
  for (const oldest of resting) {
    if (resting.size <= MOST_AT_REST) break;
    resting.delete(oldest);
    oldest.close();
  }
}

/** Carries a task through to its result. */
async function converse(
  line: Line,
  task: Task,
  answer: (request: string) => Promise<string>,
  exchange: Line['exchange'] = (message) => line.exchange(message),
): Promise<unknown> {
  try {
    let message: FromWorker = await exchange({ task: JSON.stringify(task) });
    while ('request' in message) message = await exchange({ answer: await answer(message.request) });
    if ('result' in message) return parseMessage(message.result);
    if (!('fault' in message)) throw new Error('The sandbox spoke out of turn.');
    const error = new ScriptError(noteOf(message.fault));
    if (message.fault.fatal) line.end(error);
    throw error;
  } catch (error) {
    // Any other error leaves the script in the middle of a request.
    if (!(error instanceof ScriptError)) line.end(error);
    throw error;
  }
}

/**
 * Runs a main task, then any number of its per-frame functions. Clips are never disposed of, so nothing says when the
 * last call has come. A sandbox therefore gives up its thread when others need one. If it is called again, it repeats
 * the main task with the answers that it got the first time.
 */
export class Sandbox {
  private readonly language: Language;
  private readonly seconds: number;
  /** Undefined once they are too large to keep. */
  private answers?: string[] = [];
  private line: Line;
  private turns: Promise<unknown> = Promise.resolve();
  private busy = 0;

  constructor(
    private readonly main: Task,
    seconds?: number,
  ) {
    this.language = main.kind === 'python' ? PYTHON : JAVASCRIPT;
    this.seconds = seconds ?? this.language.seconds;
    this.line = new Line(this.language, this.seconds);
  }

  /** `isNeeded` says afterwards whether there are functions to call. */
  async run(serve: Serve, isNeeded: () => boolean, signal?: AbortSignal): Promise<unknown> {
    const { line } = this;
    let kept = 0;
    const answer = async (request: string) => {
      const text = JSON.stringify(await serve(request));
      this.answers?.push(text);
      if ((kept += text.length) <= JAVASCRIPT.megabytes * 2 ** 20) return text;
      // Python has good reason to get so much: it may read the pixels of every frame.
      if (this.language === PYTHON) this.answers = undefined;
      else line.end(new ScriptError(noteOf(outOfMemory(JAVASCRIPT.megabytes))));
      return text;
    };
    const abort = () => line.end(signal?.reason);
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();
    this.busy++;
    try {
      // The turn is given up while a request is served, since a frame that is asked for may need a function.
      return await converse(line, this.main, answer, (message) => this.inTurn(() => line.exchange(message)));
    } finally {
      signal?.removeEventListener('abort', abort);
      this.release();
      if (!isNeeded()) {
        resting.delete(line);
        line.close();
      }
    }
  }

  /** Calls are made one at a time. */
  async call(task: FrameTask, serve: Serve, isWanted: () => boolean): Promise<unknown> {
    const { ended } = this.line;
    resting.delete(this.line);
    this.busy++;
    try {
      return await this.inTurn(async () => {
        if (!isWanted()) throw cancelled();
        // Calls that waited behind an endless loop fail with it, instead of each taking as long again.
        if (this.line.ended && this.line.ended !== ended) throw this.line.ended.reason;
        if (this.line.ended) await this.wake();
        return converse(this.line, task, async (request) => JSON.stringify(await serve(request)));
      });
    } finally {
      this.release();
    }
  }

  private async wake(): Promise<void> {
    const { answers } = this;
    if (!answers)
      throw new UserError('The script has been closed, and has read too much to be repeated. Run it again.');
    const line = (this.line = new Line(this.language, this.seconds));
    let next = 0;
    await converse(line, this.main, async () => answers[next++] ?? '{}');
  }

  private release(): void {
    if (--this.busy === 0 && !this.line.ended) rest(this.line);
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turns.then(work);
    this.turns = result.catch(() => undefined);
    return result;
  }
}
