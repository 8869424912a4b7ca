import { baseName } from '../../platform/file-names.ts';
import { stemOf } from '../../platform/folders.ts';
import { setPattern } from '../../sidecars/ivtc/edit.ts';
import { overridesKind } from '../../sidecars/ivtc/kind.ts';
import type { FrameRange } from '../../sidecars/ivtc/lines.ts';
import { type Overrides, overridesFor, pinOverrides } from '../../sidecars/ivtc/pinned.ts';
import { service } from '../state/engine.ts';
import { pickFiles } from '../state/picking.ts';
import { type Gesture, openVideo, project } from '../state/project.svelte.ts';
import { saveText } from '../state/save-text.ts';
import { pictureChain } from '../steps/chain.ts';
import { setFileArgument } from '../steps/edit-steps.ts';
import { keptFrames, newVersion, readOverrideFile } from './pin-overrides.ts';

/** No overrides file comes near this. */
const MOST_BYTES = 2 ** 23;

/** The first step with this filter that is on, after step `after`. */
export function findStep(filter: string, after = -1): number | undefined {
  const index = project.steps.findIndex((step, at) => at > after && step.filter === filter && step.enabled !== false);
  return index < 0 ? undefined : index;
}

/** Puts in the steps that Apply fix gives film. */
export async function addFieldMatching(gesture?: Gesture): Promise<void> {
  pictureChain.replace(await service('findings').withFieldMatching(project.steps), gesture);
}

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
    return project.files.find(({ name }) => name === baseName(String(path)));
  }

  get name(): string {
    return this.file?.name ?? `${stemOf(openVideo().file.name)}-${this.suffix}.txt`;
  }

  /** As TIVTC would number it for the present cuts. */
  async text(): Promise<string> {
    return (await this.read()).text;
  }

  /** Changes that share a `gesture` are undone together. */
  change(edit: (text: string) => string, gesture: Gesture = Symbol()): Promise<void> {
    const done = this.queue.then(async () => {
      const { text: before, cut } = await this.read();
      const text = edit(before);
      if (text !== before) this.use(this.name, { text, cut }, gesture);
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
    if (picked) await this.take(picked, Symbol());
  }

  /** Keeps a copy, which stays readable when the file on the disk is saved over. */
  async take(file: File, gesture: Gesture): Promise<void> {
    this.use(file.name, overridesFor(await readOverrideFile(file), keptFrames()), gesture);
  }

  async save(): Promise<void> {
    await saveText(this.name, await this.text());
  }

  private async read(): Promise<Overrides> {
    const [{ file }, kept] = [this, keptFrames()];
    return overridesFor(file ? await readOverrideFile(file) : '', kept);
  }

  private use(name: string, overrides: Overrides, gesture: Gesture): void {
    const step = this.step();
    if (step === undefined) return;
    setFileArgument(step, 'ovr', newVersion(name, pinOverrides(overrides, keptFrames()), this.file), gesture);
  }
}

/** Gives a dropped overrides file to the step that it is for, and says so. Undefined if it is another kind of file. */
export async function takeOverrides(file: File): Promise<string | undefined> {
  const text = file.size <= MOST_BYTES ? await readOverrideFile(file).catch(() => '') : '';
  const kind = overridesKind(file.name, text);
  if (!kind) return undefined;
  const gesture = Symbol();
  const [filter, words] = kind === 'tfm' ? ['tivtc.TFM', 'match'] : ['tivtc.TDecimate', 'drop'];
  const isNew = findStep(filter) === undefined;
  if (isNew) await addFieldMatching(gesture);
  if (findStep(filter) === undefined) return `${file.name} has drop overrides, but this video has no frames to drop.`;
  await new OverrideFile(() => findStep(filter), kind).take(file, gesture);
  return `${file.name} is in use as the ${words} overrides${isNew ? ', and field matching has been added for it' : ''}.`;
}
