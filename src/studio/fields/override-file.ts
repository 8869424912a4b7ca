import { stemOf } from '../../platform/folders.ts';
import type { FrameRange } from '../../sidecars/ivtc/lines.ts';
import { setPattern } from '../../sidecars/ivtc/edit.ts';
import { decodeText } from '../../sidecars/text.ts';
import { pickFiles } from '../state/picking.ts';
import { type Gesture, openVideo, project } from '../state/project.svelte.ts';
import { saveText } from '../state/save-text.ts';
import { setArguments } from '../steps/edit-steps.ts';

const readText = async (file: File): Promise<string> =>
  decodeText(file.name, new Uint8Array(await file.arrayBuffer())).text;

/** The `ovr` file of a step. It is one of the project's files, so edits are undone and kept like any other. */
export class OverrideFile {
  /** Edits wait for each other, since each starts from the file that the last one left. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly step: () => number | undefined,
    private readonly suffix: string,
  ) {}

  get file(): File | undefined {
    const path = project.steps[this.step() ?? -1]?.args?.ovr;
    return project.files.find(({ name }) => name === String(path).split(/[\\/]/).at(-1));
  }

  get name(): string {
    return this.file?.name ?? `${stemOf(openVideo().file.name)}-${this.suffix}.txt`;
  }

  async text(): Promise<string> {
    return this.file ? readText(this.file) : '';
  }

  /** Changes that share a `gesture` are undone together. */
  change(edit: (text: string) => string, gesture: Gesture = Symbol()): Promise<void> {
    const done = this.queue.then(async () => {
      const before = await this.text();
      const after = edit(before);
      // The engine tells the versions of a file apart by their times.
      const lastModified = Math.max(Date.now(), (this.file?.lastModified ?? 0) + 1);
      if (after !== before) this.use(new File([after], this.name, { type: 'text/plain', lastModified }), gesture);
    });
    this.queue = done.catch(() => undefined);
    return done;
  }

  /** `text` with a range given a pattern of one kind, or none. */
  withPattern(text: string, numFrames: number, kind: RegExp, range: FrameRange, pattern?: string): string {
    return setPattern(text, { name: this.name, numFrames }, kind, range, pattern);
  }

  async load(): Promise<void> {
    const [picked] = await pickFiles({ multiple: false });
    if (!picked) return;
    // A copy, which stays readable when the file on the disk is saved over.
    this.use(new File([await readText(picked)], picked.name, { type: 'text/plain' }), Symbol());
  }

  async save(): Promise<void> {
    await saveText(this.name, await this.text());
  }

  private use(file: File, gesture: Gesture): void {
    const step = this.step();
    if (step === undefined) return;
    project.addFiles([file], gesture);
    setArguments(step, { ovr: file.name }, gesture);
  }
}
