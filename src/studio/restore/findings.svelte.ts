import { untrack } from 'svelte';
import type { Diagnosis } from '../../filters/fields/diagnosis/diagnose.ts';
import type { DiagnosisOptions } from '../../filters/fields/diagnosis/options.ts';
import type { FindingState } from '../../project/findings.ts';
import { hasFix, withFix } from '../../project/fixes.ts';
import { type FrameRange, withoutFrames } from '../../project/ranges.ts';
import type { Step } from '../../project/schema.ts';
import type { Landmark } from '../services/cut.ts';
import type { FindingSummary } from '../services/findings.ts';
import { service } from '../state/engine.ts';
import { preview } from '../state/preview.svelte.ts';
import { openVideo, project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';
import { pictureChain } from '../steps/chain.ts';
import { orEverything } from '../timeline/edits.ts';
import { kept } from '../timeline/kept.svelte.ts';
import { landmarks } from '../timeline/landmarks.svelte.ts';
import { setRows, trackRows } from '../tracks/edit-tracks.ts';
import { type Row, withSettings } from '../tracks/rows.ts';

/** About how much of a search is spent on the fields. */
const SCAN_SHARE = 0.25;

const keptRanges = () => orEverything(project.trims, openVideo().clip.frames - 1);

const isIn = ({ track }: FindingSummary, row: Row): boolean =>
  row.kept && row.input.name === track?.input && row.track.number === track.number;

/** What is wrong with the open project. The search goes on while other workspaces are shown. */
class Findings {
  scan = $state.raw<Diagnosis>();
  tuning = $state.raw<DiagnosisOptions>({});
  progress = $state(0);
  /** Set when a search has got to its end: what it could not examine. */
  warnings = $state.raw<readonly string[]>();
  readonly search = new Task();
  /** The search has done with its samples, and reads the whole file. */
  readsEveryFrame = $state(false);
  private found = $state.raw<readonly FindingSummary[]>([]);
  private pictureStates = $state.raw<readonly (FindingState | undefined)[]>([]);
  /** The user's own ticks, by the findings' ids. */
  private ticks = $state<Record<number, boolean>>({});
  private ways = $state<Record<number, number>>({});
  private readonly judging = new Task();
  private examined?: string;

  /** Changes with the pictures, and with the files that have sound. */
  private readonly subject = $derived.by(() => {
    const sounds = project.sequences.flat().filter(({ media }) => media.tracks.some(({ type }) => type === 'audio'));
    return project.video && JSON.stringify([project.video.id, sounds.map(({ name }) => name)]);
  });
  private readonly rows = $derived(this.found.some(({ track }) => track) ? trackRows() : []);

  /** A track that is left out has no faults worth a word. */
  readonly list = $derived(
    this.found.filter((finding) => !finding.track || this.rows.some((row) => isIn(finding, row))),
  );
  readonly open = $derived(
    this.list.filter((finding) => (finding.steps ?? finding.cuts) && this.stateOf(finding) === 'open'),
  );
  readonly ticked = $derived(this.open.filter((finding) => this.isTicked(finding)));

  /** For the timeline. */
  readonly places = $derived(
    this.found.flatMap(({ kind, title, places, cuts }) =>
      (places ?? cuts ?? []).map(([first, last]): Landmark => {
        const range: FrameRange = [first, last];
        return kind === 'damage' ? { kind, range, text: 'Damaged' } : { kind: 'finding', range, text: title };
      }),
    ),
  );

  /** Undefined until the steps have been held against it. */
  stateOf(finding: FindingSummary): FindingState | undefined {
    const { cuts } = finding;
    if (cuts) return keptRanges().every((range) => withoutFrames([range], cuts)[0] === range) ? 'fixed' : 'open';
    if (!finding.track) return this.pictureStates[finding.id];
    // Of a track that is exported twice, one may be meant to stay as it was.
    const isFixed = this.rows.some((row) => isIn(finding, row) && hasFix(row.settings.steps ?? [], finding));
    return finding.steps && isFixed ? 'fixed' : 'open';
  }

  isTicked({ id, sure }: FindingSummary): boolean {
    return this.ticks[id] ?? sure;
  }

  tick({ id }: FindingSummary, ticked: boolean): void {
    this.ticks[id] = ticked;
  }

  /** Which of its ways the steps have, or else the one that Apply would take. */
  wayOf(finding: FindingSummary): number | undefined {
    if (this.stateOf(finding) === 'open') return this.isTicked(finding) ? (this.ways[finding.id] ?? 0) : undefined;
    const applied = finding.ways?.findIndex((way) => hasFix(project.steps, way)) ?? -1;
    return applied < 0 ? undefined : applied;
  }

  /** A fix that has been applied changes at once. */
  choose(finding: FindingSummary, way: number): void {
    this.ways[finding.id] = way;
    this.tick(finding, true);
    if (this.stateOf(finding) === 'fixed') pictureChain.replace(withFix(project.steps, finding.ways?.[way] ?? finding));
  }

  /** For an effect. Starts the search, unless these files have had one. */
  begin(): void {
    if (this.subject && this.subject !== this.examined) untrack(() => void this.examine({}));
  }

  async examine(tuning = this.tuning): Promise<void> {
    this.forget();
    [this.examined, this.tuning] = [this.subject, tuning];
    await this.search.run(async (signal) => {
      const worker = service('findings');
      const show = (finding: FindingSummary) => void (signal.aborted || (this.found = [...this.found, finding]));
      // The fields come first, since there is a word to say about them even where they are fine.
      const scan = await worker.scan(tuning, signal, (done) => void (this.progress = SCAN_SHARE * done));
      signal.throwIfAborted();
      this.scan = scan;
      const onProgress = (done: number) => void (this.progress = Math.max(done, SCAN_SHARE));
      const warnings = await worker.examine(project.draft, tuning, signal, show, onProgress);
      signal.throwIfAborted();
      [this.readsEveryFrame, this.progress] = [true, 0];
      await worker.examineEveryFrame(signal, show, (done) => void (this.progress = done));
      if (!signal.aborted) this.warnings = warnings;
    });
  }

  /** For an effect. */
  followFiles(): void {
    if (this.subject !== this.examined && this.examined !== undefined) untrack(() => this.forget());
  }

  /** For an effect. */
  followSteps(): void {
    if (!preview.graph || this.found.length === 0) return;
    const judge = () => this.judging.run(() => service('findings').states());
    untrack(() => void judge().then((states) => states && (this.pictureStates = states)));
  }

  /** In one edit. Each fix goes before those of a later rank, whichever was applied first. */
  applyTicked(): void {
    const { ticked, found, rows } = this;
    const gesture = Symbol();
    const asChosen = (fix: FindingSummary) => ({ ...fix, steps: fix.ways?.[this.wayOf(fix) ?? 0].steps ?? fix.steps });
    const laterThan = (fix: FindingSummary) => found.filter(({ rank }) => rank > fix.rank);
    const withAll = (steps: readonly Step[], fixes: readonly FindingSummary[]) =>
      fixes
        .toSorted((a, b) => a.rank - b.rank)
        .reduce((all, fix) => withFix(all, asChosen(fix), laterThan(fix)), [...steps]);
    const seen = ticked.filter(({ track, steps }) => steps && !track);
    if (seen.length > 0) pictureChain.replace(withAll(project.steps, seen), gesture);
    for (const { cuts } of ticked) {
      const left = cuts && withoutFrames(keptRanges(), cuts);
      // No range at all would keep everything.
      if (left?.length) kept.set(left, gesture);
    }
    if (!ticked.some(({ track }) => track)) return;
    const repaired = rows.map((row) => {
      const heard = ticked.filter((finding) => isIn(finding, row));
      // Repaired sound cannot be copied, so the plan chooses its codec.
      const audio = row.settings.audio?.codec === 'copy' ? undefined : row.settings.audio;
      return heard.length > 0 ? withSettings(row, { audio, steps: withAll(row.settings.steps ?? [], heard) }) : row;
    });
    setRows(repaired, gesture);
  }

  private forget(): void {
    for (const task of [this.search, this.judging]) task.cancel();
    // Whatever else needs the worker will say why it cannot be reached.
    if (this.examined)
      service('findings')
        .forget()
        .catch(() => undefined);
    [this.found, this.pictureStates, this.ticks, this.ways, this.tuning] = [[], [], {}, {}, {}];
    this.readsEveryFrame = false;
    [this.examined, this.scan, this.warnings, this.progress] = [undefined, undefined, undefined, 0];
  }
}

export const findings = new Findings();

$effect.root(() => {
  $effect(() => findings.followFiles());
  $effect(() => void (landmarks.found = findings.places));
});
