import type { Container } from '../../output/model.ts';
import type { Compared } from '../services/compare.ts';
import { type Draft, OTHER, OTHER_INPUT, SOURCE } from '../services/types.ts';
import { service } from '../state/engine.ts';
import { pickFiles } from '../state/picking.ts';
import { playhead } from '../state/playhead.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';
import { view } from '../viewer/view.svelte.ts';

export const TRIAL_SECONDS = 5;

interface Shown extends Compared {
  /** The `id` of the video that it was opened beside. */
  readonly beside?: string;
  readonly name: string;
  /** Of a trial of the export's encoder. */
  readonly kilobitsPerSecond?: number;
}

/** The video that the viewer shows beside the project's. Like the view, it is no part of the project. */
class Other {
  private last = $state.raw<Shown>();
  readonly shown = $derived(this.last?.beside === project.video?.id ? this.last : undefined);
  readonly task = new Task();
  /** What the task does, and how far it has got. */
  doing = $state('');
  progress = $state<number>();
  /** The last search did not find the pictures. */
  isUnmatched = $state(false);

  /** What it adds to the viewer's choice of pictures. */
  readonly stages = $derived.by(() => {
    if (!this.shown) return [];
    const own = { value: OTHER, label: this.shown.name };
    return this.shown.kilobitsPerSecond === undefined ? [own] : [{ value: OTHER_INPUT, label: 'Before encoding' }, own];
  });

  /** What the viewer says of a moment that one of its pictures lacks. */
  readonly absence = $derived.by(() => {
    if (!this.nameOf(view.beforeStep) && !this.nameOf(view.afterStep)) return 'Not in the result';
    return this.stages.length > 1 ? 'Not in the seconds that were tried' : `Not in ${this.shown?.name}`;
  });

  nameOf(stage: number | undefined): string | undefined {
    return this.stages.find(({ value }) => value === stage)?.label;
  }

  private run<Result>(doing: string, work: (signal: AbortSignal, tell: (fraction: number) => void) => Promise<Result>) {
    [this.doing, this.progress, this.isUnmatched] = [doing, undefined, false];
    return this.task.run((signal) => work(signal, (fraction) => void (this.progress = fraction)));
  }

  private show(shown: Shown, before: number): void {
    this.last = { ...shown, beside: project.video?.id };
    [view.beforeStep, view.afterStep, view.cropping] = [before, OTHER, undefined];
  }

  /** Call it straight from a click or a key press. */
  async pick(): Promise<void> {
    const file = (await pickFiles({ multiple: false })).at(0);
    const opened =
      file && (await this.run(`Opening ${file.name}`, (...rest) => service('compare').open(file, ...rest)));
    if (!opened) return;
    this.show({ ...opened, name: file.name }, SOURCE);
    await this.match();
  }

  async match(): Promise<void> {
    const moment = { frame: playhead.frame, phase: playhead.phase };
    const result = await this.run('Finding the offset', async (...rest) => ({
      found: await service('compare').match(moment, ...rest),
    }));
    this.isUnmatched = result !== undefined && !result.found;
    if (this.last && result?.found) this.last = { ...this.last, ...result.found };
  }

  async setOffset(offset: number): Promise<void> {
    // Shown at once, so that quick clicks add up.
    if (this.last) this.last = { ...this.last, offset };
    const moved = await this.run('', () => service('compare').setOffset(offset));
    if (this.last && moved) this.last = { ...this.last, ...moved };
  }

  /** Gives whether there is something to look at. */
  async tryEncoding(draft: Draft, container: Container): Promise<boolean> {
    const around = { frame: playhead.frame, phase: playhead.phase, seconds: TRIAL_SECONDS };
    const tried = await this.run('Encoding', (...rest) =>
      service('compare').tryEncoding(draft, container, around, ...rest),
    );
    if (!tried) return false;
    this.show({ ...tried, name: 'Encoded' }, OTHER_INPUT);
    playhead.seek(tried.moment.frame, tried.moment.phase);
    return true;
  }

  close(): void {
    this.task.cancel();
    this.last = this.task.error = undefined;
    if (view.beforeStep < SOURCE) view.beforeStep = SOURCE;
    if ((view.afterStep ?? SOURCE) < SOURCE) view.afterStep = undefined;
    void service('compare').close();
  }
}

export const other = new Other();
