import { untrack } from 'svelte';
import type { FrameRange } from '../../sidecars/ivtc/lines.ts';
import { activeLines } from '../../sidecars/ivtc/lines.ts';
import {
  fieldLine,
  fieldLineValue,
  FLAG_PATTERN,
  type Letter,
  type Match,
  MATCH_PATTERN,
  MATCHES,
  renameMatch,
} from '../../sidecars/ivtc/tfm-overrides.ts';
import type { FieldCell, FieldPage } from '../services/fields.ts';
import { service } from '../state/engine.ts';
import { playhead } from '../state/playhead.svelte.ts';
import { preview } from '../state/preview.svelte.ts';
import { type Gesture, project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';
import { findStep, OverrideFile } from './override-file.ts';

/** The lane turns its page while this many frames are still to be seen beyond the playhead. */
const MARGIN = 5;

/** The matches and drops of the project's first TFM step, around the playhead. Frames count as that step's input's do. */
export class FieldEditor {
  readonly step = $derived(findStep('tivtc.TFM'));
  readonly built = $derived(preview.graph?.steps[this.step ?? -1]);
  readonly frames = $derived(this.built?.clip.frames ?? 0);
  /** The TDecimate step that drops from those frames. */
  readonly dropping = $derived.by(() => {
    const step = findStep('tivtc.TDecimate', this.step);
    const input = preview.graph?.steps[preview.graph.steps[step ?? -1]?.input ?? -1];
    return input?.clip.frames === this.frames ? step : undefined;
  });
  private readonly droppingError = $derived(preview.graph?.steps[this.dropping ?? -1]?.error);

  readonly matchFile = new OverrideFile(() => this.step, 'tfm');
  readonly dropFile = new OverrideFile(() => this.dropping, 'tdecimate');

  /** The frame at the playhead, unless that is cut. */
  n = $state<number>();
  /** How many frames the lane has room for. */
  room = $state(0);
  page = $state.raw<FieldPage>();
  range = $state.raw<FrameRange>();
  readonly cell = $derived(this.page?.cells.find(({ n }) => n === this.n));

  readonly reading = new Task();
  readonly searching = new Task();
  private readonly locating = new Task();
  private readonly editing = new Task();
  searched = $state(0);
  note = $state('');
  readonly error = $derived(
    this.built?.error ?? this.droppingError ?? this.editing.error ?? this.searching.error ?? this.reading.error,
  );

  private readonly first = $derived.by(() => {
    const turn = Math.max(MARGIN, Math.floor(this.room / MARGIN - 2) * MARGIN);
    return Math.max(0, Math.min(Math.floor((this.n ?? 0) / turn) * turn - MARGIN, this.frames - this.room));
  });

  /** For an effect. */
  followPlayhead(): void {
    const [step, moment] = [this.built && this.step, { frame: playhead.frame, phase: playhead.phase }];
    if (step === undefined) return;
    const locate = async () => ({ n: await service('fields').position(step, moment) });
    untrack(() => {
      this.note = '';
      void this.locating.run(locate).then((found) => found && (this.n = found.n));
    });
  }

  /** For an effect. */
  followPage(): void {
    const [step, { first, room }] = [this.built && this.step, this];
    const dropping = this.droppingError ? undefined : this.dropping;
    if (step === undefined || room === 0) return;
    const read = (signal: AbortSignal) => service('fields').page(step, dropping, first, room, signal);
    untrack(() => void this.reading.run(read).then((page) => page && (this.page = page)));
  }

  stop(): void {
    for (const task of [this.reading, this.searching, this.locating]) task.cancel();
  }

  async seekCombed(direction: number): Promise<void> {
    const { step, n } = this;
    if (step === undefined || n === undefined) return;
    this.searched = 0;
    const moment = await this.searching.run((signal) =>
      service('fields').findCombed(step, n, direction, signal, (done) => void (this.searched = done)),
    );
    if (moment) playhead.seek(moment.frame, moment.phase);
    if (moment === null) this.note = `No frame ${direction > 0 ? 'after' : 'before'} this one is combed.`;
  }

  /** Moves one end of the range to the playhead. */
  mark(end: keyof FrameRange): void {
    const { n, range = { first: 0, last: this.frames - 1 } } = this;
    if (n === undefined) return;
    this.range =
      end === 'first' ? { first: n, last: Math.max(n, range.last) } : { first: Math.min(n, range.first), last: n };
  }

  setMatches(range: FrameRange, pattern: string): void {
    const field = this.page?.field ?? 1;
    this.edit(this.matchFile, MATCH_PATTERN, range, undefined, (text) => {
      const named = fieldLineValue(activeLines(text)[0]?.content ?? '') ?? field;
      return pattern.replace(/./g, (letter) => renameMatch(letter as Letter, field, named));
    });
  }

  chooseMatch(match: Match): void {
    const { cell, page } = this;
    if (!cell || !page) return;
    // Shown at once, so that a second key press goes on from here.
    this.page = { ...page, cells: page.cells.map((each) => (each === cell ? { ...cell, match } : each)) };
    this.setMatches(alone(cell), match);
  }

  cycleMatch(direction: number): void {
    if (this.cell)
      this.chooseMatch(MATCHES.at((MATCHES.indexOf(this.cell.match) + direction) % MATCHES.length) as Match);
  }

  toggleCombed(): void {
    const { cell } = this;
    if (cell) this.edit(this.matchFile, FLAG_PATTERN, alone(cell), undefined, () => (cell.combed ? '-' : '+'));
  }

  /** Drops the frame in place of another of its cycle, or keeps it if it is dropped. */
  toggleDrop(): void {
    const { cell, page } = this;
    if (!cell || !page?.cycle) return;
    const gesture = Symbol();
    const first = cell.n - (cell.n % page.cycle);
    const cycle = { first, last: Math.min(first + page.cycle, this.frames) - 1 };
    if (!cell.dropped && project.steps[this.dropping ?? -1].args?.cycleR === undefined) {
      this.edit(this.dropFile, FLAG_PATTERN, cycle, gesture);
    }
    this.edit(this.dropFile, FLAG_PATTERN, alone(cell), gesture, () => (cell.dropped ? '+' : '-'));
  }

  /** Leaves the matches, combing and drops of some frames to the filters again. */
  clear(range: FrameRange | undefined = this.cell && alone(this.cell)): void {
    if (!range) return;
    const gesture = Symbol();
    this.edit(this.matchFile, MATCH_PATTERN, range, gesture);
    this.edit(this.matchFile, FLAG_PATTERN, range, gesture);
    this.edit(this.dropFile, FLAG_PATTERN, range, gesture);
  }

  private edit(
    file: OverrideFile,
    kind: RegExp,
    range: FrameRange,
    gesture?: Gesture,
    patternFor?: (text: string) => string | undefined,
  ): void {
    const header = file === this.matchFile ? `${fieldLine(this.page?.field ?? 1)}\n` : '';
    const change = (text: string) => {
      const pattern = patternFor?.(text);
      return file.withPattern(text || (pattern ? header : ''), this.frames, kind, range, pattern);
    };
    void this.editing.run(() => file.change(change, gesture));
  }
}

const alone = ({ n }: FieldCell): FrameRange => ({ first: n, last: n });
