import { playhead } from '../state/playhead.svelte.ts';
import { preview } from '../state/preview.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { type Scope, SOURCE, type ViewRequest } from '../services/types.ts';
import type { Point } from './geometry.ts';

export type Comparison = 'wipe' | 'sides' | 'flip' | 'difference';

export const ZOOMS = [0.25, 0.5, 1, 2, 3, 4, 8, 16, 32];

/** How the viewer shows the pictures. None of it belongs to the project. */
class View {
  comparison = $state<Comparison>('wipe');
  /** Where the wipe stands, from 0 at the left of the pane to 1 at the right. */
  wipe = $state(0.5);
  showsBefore = $state(false);
  gain = $state(8);
  /** Screen pixels for each row of the picture. Undefined fits it to the pane. */
  zoom = $state<number>();
  /** The zoom that fitting comes to. */
  fitZoom = $state(1);
  /** The point of the sheet at the middle of the pane. */
  focus = $state.raw<Point>({ x: 0, y: 0 });
  plane = $state<number>();
  field = $state<number>();
  scopes = $state.raw<readonly Scope[]>([]);
  /** The steps whose outputs are compared. By default, the source and the result. */
  beforeStep = $state(SOURCE);
  afterStep = $state<number>();
  /** The crop step whose edges are being dragged. The viewer shows its input meanwhile. */
  cropping = $state<number>();
  /** The colour step for which something grey is being picked, on its input too. */
  picking = $state<number>();
  /** The pixel under the pointer. */
  pointed = $state.raw<Point & { side: 'before' | 'after' }>();

  private readonly lastStep = $derived(
    (preview.graph?.steps.length ?? 0) + (preview.graph?.script?.stages.length ?? 0) - 1,
  );
  private readonly before = $derived(Math.min(this.beforeStep, this.lastStep));
  readonly after = $derived(Math.min(this.afterStep ?? preview.graph?.result ?? SOURCE, this.lastStep));
  private readonly toolInput = $derived(preview.graph?.steps[this.cropping ?? this.picking ?? -1]?.input);
  readonly compares = $derived(this.toolInput === undefined && this.after !== this.before);

  readonly request: ViewRequest = $derived({
    frame: playhead.frame,
    phase: playhead.phase,
    before: this.toolInput ?? this.before,
    after: this.compares ? this.after : undefined,
    plane: this.plane,
    field: this.field,
    gain: this.compares && this.comparison === 'difference' ? this.gain : undefined,
    scopes: this.scopes,
  });

  /** Goes to the next zoom up (1) or down (-1), by way of fitting. */
  stepZoom(direction: number): void {
    const now = this.zoom ?? this.fitZoom;
    const levels = [...ZOOMS.filter((level) => level > this.fitZoom), this.fitZoom].sort((a, b) => a - b);
    const next = direction > 0 ? levels.find((level) => level > now) : levels.findLast((level) => level < now);
    if (next !== undefined) this.zoom = next === this.fitZoom ? undefined : next;
  }

  toggleScope(scope: Scope): void {
    this.scopes = this.scopes.includes(scope) ? this.scopes.filter((each) => each !== scope) : [...this.scopes, scope];
  }

  /** Step numbers go stale when the list changes. */
  forgetSteps(): void {
    this.beforeStep = SOURCE;
    this.afterStep = this.cropping = this.picking = undefined;
  }

  private video = project.video;

  /** Starts afresh if another video has been opened. */
  adoptVideo(): void {
    if (this.video === project.video) return;
    this.video = project.video;
    this.zoom = this.plane = this.field = this.pointed = undefined;
    this.forgetSteps();
  }
}

export const view = new View();
