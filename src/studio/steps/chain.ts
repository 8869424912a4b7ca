// A list of steps that cards and forms can edit: the picture's, or those of a sound track.
import { getContext, setContext } from 'svelte';
import type { Advice } from '../../engine/define-filter.ts';
import { withMendedVideo } from '../../project/fixes.ts';
import type { Step } from '../../project/schema.ts';
import { preview } from '../state/preview.svelte.ts';
import { type Gesture, project } from '../state/project.svelte.ts';
import { moved } from '../timeline/edits.ts';
import { view } from '../viewer/view.svelte.ts';
import { selection } from './selection.svelte.ts';

export interface StepStore {
  steps(): readonly Step[];
  write(steps: Step[], gesture?: Gesture): void;
  /** What came of each step, when they were last built. */
  built(): readonly { readonly error?: string; readonly advice?: Advice }[] | undefined;
}

const withoutUndefined = <Shape extends object>(object: Shape): Shape =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as Shape;

export class StepChain {
  constructor(
    readonly kind: 'picture' | 'sound',
    private readonly store: StepStore,
  ) {}

  get steps(): readonly Step[] {
    return this.store.steps();
  }

  /** The step whose form is unfolded. Only one of all the chains' is. */
  get open(): number | undefined {
    return this.kind === 'picture' ? selection.open : selection.sound;
  }

  set open(index: number | undefined) {
    [selection.open, selection.sound] = this.kind === 'picture' ? [index, undefined] : [undefined, index];
  }

  /** Undefined while the worker is behind the list. */
  built(index: number): { readonly error?: string; readonly advice?: Advice } | undefined {
    const built = this.store.built();
    return built?.length === this.steps.length ? built[index] : undefined;
  }

  replace(steps: Step[], gesture?: Gesture, open?: number): void {
    this.store.write(withMendedVideo(steps), gesture);
    if (this.kind === 'picture') view.forgetSteps();
    this.open = open;
  }

  /** Inserts steps, at the end by default, and opens the last of them. */
  add(steps: readonly Step[], index = this.steps.length, gesture?: Gesture): void {
    this.replace(this.steps.toSpliced(index, 0, ...steps), gesture, index + steps.length - 1);
  }

  remove(index: number): void {
    this.replace(this.steps.toSpliced(index, 1));
  }

  move(from: number, to: number): void {
    this.replace(moved(this.steps, from, to), undefined, to);
  }

  change(index: number, changes: Partial<Step>, gesture?: Gesture): void {
    this.store.write(this.steps.with(index, withoutUndefined({ ...this.steps[index], ...changes })), gesture);
  }

  /** An undefined value goes back to its default. */
  setArguments(index: number, changes: Record<string, unknown>, gesture?: Gesture): void {
    const args = withoutUndefined({ ...this.steps[index].args, ...changes });
    this.change(index, { args: Object.keys(args).length > 0 ? args : undefined }, gesture);
  }
}

export const pictureChain = new StepChain('picture', {
  steps: () => project.steps,
  write: (steps, gesture) => project.edit({ steps }, gesture),
  built: () => preview.graph?.steps,
});

/** Makes it the chain that the components inside this one edit. */
export const provideChain = (chain: StepChain): StepChain => setContext(StepChain, chain);

export const useChain = (): StepChain => getContext<StepChain | undefined>(StepChain) ?? pictureChain;
