/** A request that has run this long is given up for a newer one. A quicker one finishes, so a drag shows pictures. */
const PATIENCE_MS = 300;

type Work = (signal: AbortSignal) => Promise<void>;

/** Runs one piece of work at a time. Of those that arrive meanwhile, only the latest is run. `work` must not reject. */
export class Latest {
  private waiting?: Work;
  private running?: { controller: AbortController; since: number; timer?: ReturnType<typeof setTimeout> };

  /** With `patient`, the running work is left to finish, however slow. */
  request(work: Work, patient = false): void {
    this.waiting = work;
    const { running } = this;
    if (!running) return void this.drain();
    if (patient) return;
    running.timer ??= setTimeout(() => running.controller.abort(), running.since + PATIENCE_MS - performance.now());
  }

  stop(): void {
    this.waiting = undefined;
    this.running?.controller.abort();
  }

  private async drain(): Promise<void> {
    for (let work = this.waiting; work; work = this.waiting) {
      this.waiting = undefined;
      this.running = { controller: new AbortController(), since: performance.now() };
      await work(this.running.controller.signal);
      clearTimeout(this.running.timer);
    }
    this.running = undefined;
  }
}
