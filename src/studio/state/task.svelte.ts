import { isAbort, isUserError, messageOf } from '../../platform/errors.ts';

/** A sentence for the user. A fault of ours also goes to the console, with its stack. */
export function explain(error: unknown): string {
  if (isUserError(error)) return error.message;
  console.error(error);
  return `Something went wrong: ${messageOf(error)}`;
}

/** Work that a component shows. Starting it again cancels the run before. */
export class Task {
  running = $state(false);
  error = $state<string>();
  private controller?: AbortController;

  /** Gives undefined if the work fails or is cancelled. */
  async run<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result | undefined> {
    this.cancel();
    const controller = (this.controller = new AbortController());
    this.running = true;
    this.error = undefined;
    try {
      const result = await work(controller.signal);
      return controller.signal.aborted ? undefined : result;
    } catch (error) {
      if (!controller.signal.aborted && !isAbort(error)) this.error = explain(error);
      return undefined;
    } finally {
      if (this.controller === controller) this.running = false;
    }
  }

  /** `running` stays true until the work has wound down. */
  cancel(): void {
    this.controller?.abort();
  }
}
