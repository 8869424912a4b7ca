/** Lets only so many pieces of work run at once. The others start in the order in which they came. */
export class Turns {
  private readonly waiting: (() => void)[] = [];
  private running = 0;

  /** Runs `work` once fewer than `most` are running. */
  async take<Result>(most: number, work: () => Promise<Result>): Promise<Result> {
    if (this.running < most) this.running++;
    else await new Promise<void>((start) => this.waiting.push(start));
    try {
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }
}
