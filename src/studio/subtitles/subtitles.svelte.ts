import { untrack } from 'svelte';
import { isAbort } from '../../platform/errors.ts';
import type { SubtitleChoice } from '../services/subtitles/index.ts';
import { addedFiles } from '../services/types.ts';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { explain } from '../state/task.svelte.ts';

const isSame = (a: SubtitleChoice, b?: SubtitleChoice): boolean => a.file === b?.file && a.place === b?.place;

/** Which subtitles the viewer draws. That changes nothing in an export. */
class Subtitles {
  choices = $state.raw<readonly SubtitleChoice[]>([]);
  chosen = $state.raw<SubtitleChoice>();
  /** How many seconds of the chosen track have been read: Infinity at its end. */
  read = $state(0);
  error = $state<string>();
  private video?: File;
  private readonly inputs = $derived(addedFiles({ inputs: project.inputs, files: project.files }));

  // Its effects outlive the viewer, so that a change of workspace does not read the track again.
  constructor() {
    $effect.root(() => {
      $effect(() => this.list());
      $effect(() => this.follow());
    });
  }

  /** A file that has just been added is shown at once. */
  private list(): (() => void) | undefined {
    const [{ video }, { inputs }] = [project, this];
    if (this.video !== video?.file) [this.video, this.choices, this.chosen] = [video?.file, [], undefined];
    if (inputs.length === 0 && !video?.info.streams.some(({ type }) => type === 'subtitles')) {
      [this.choices, this.chosen] = [[], undefined];
      return undefined;
    }
    let current = true;
    const take = (found: readonly SubtitleChoice[]) => {
      if (!current) return;
      const added = found.find((choice) => choice.file && !this.choices.some((old) => isSame(old, choice)));
      this.chosen = added ?? found.find((choice) => isSame(choice, this.chosen));
      this.choices = found;
    };
    untrack(
      () =>
        void service('subtitles')
          .choices(inputs)
          .then(take, (error: unknown) => this.fail(error)),
    );
    return () => void (current = false);
  }

  /** The track is read anew whenever the list is, as there may be new fonts. */
  private follow(): (() => void) | undefined {
    const { chosen } = this;
    this.error = undefined;
    this.read = 0;
    if (!chosen) return undefined;
    const controller = new AbortController();
    const onRead = (seconds: number) => void (controller.signal.aborted || (this.read = seconds));
    service('subtitles')
      .show(
        chosen,
        untrack(() => this.inputs),
        controller.signal,
        onRead,
      )
      .catch((error: unknown) => controller.signal.aborted || this.fail(error));
    return () => controller.abort();
  }

  next(): void {
    this.chosen = this.choices.at(this.choices.findIndex((choice) => choice === this.chosen) + 1);
  }

  fail(error: unknown): void {
    if (!isAbort(error)) this.error = explain(error);
  }
}

export const subtitles = new Subtitles();
