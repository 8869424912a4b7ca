/** Memory that is freed when the last of its users releases it. Its maker owns the first reference. */
export abstract class Counted {
  private references = 1;
  /** In bytes. */
  abstract readonly size: number;

  retain(): this {
    if (this.references === 0) throw new Error('A block was used after its release.');
    this.references++;
    return this;
  }

  release(): void {
    if (this.references === 0) throw new Error('A block was released twice.');
    if (--this.references === 0) this.free();
  }

  protected abstract free(): void;
}
