<script lang="ts">
  import { untrack } from 'svelte';
  import { DEFAULT_PROPS } from '../../engine/props.ts';
  import type { Container } from '../../output/model.ts';
  import { stemOf } from '../../platform/folders.ts';
  import type { VideoCodecName } from '../../project/codecs.ts';
  import type { Recipe } from '../../project/schema.ts';
  import { videoCodecOf } from '../../project/settings.ts';
  import { pictureWords, rateWords } from '../restore/facts.ts';
  import type { PlanSummary as Summary } from '../services/exports.ts';
  import { service } from '../state/engine.ts';
  import { tidied } from '../state/inputs.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { closeDialog, place } from '../state/place.svelte.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { type Gesture, project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { trackRows } from '../tracks/edit-tracks.ts';
  import { recipeOfRows } from '../tracks/rows.ts';
  import SplitFields from '../tracks/SplitFields.svelte';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import { formatTime } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import ChoiceCards from './ChoiceCards.svelte';
  import { type Choice, choicesFor, signatureOf, withSettings } from './choices.ts';
  import CodecDetails from './CodecDetails.svelte';
  import { Estimates } from './estimates.svelte.ts';
  import ExportProgress from './ExportProgress.svelte';
  import ExportResult from './ExportResult.svelte';
  import { Job } from './job.svelte.ts';
  import { inScreenWords } from './labels.ts';
  import MissingFonts from './MissingFonts.svelte';
  import { containerOf, matroskaExtension, outputName, withContainer } from './output-name.ts';
  import PlanSummary from './PlanSummary.svelte';
  import UnfinishedWork from './UnfinishedWork.svelte';
  import { type WayOut, waysOut } from './ways-out.ts';

  /** Trials start codecs, so they wait until the choices have come to rest. */
  const REST_MS = 700;

  const job = new Job();
  const checking = new Task();
  const estimates = new Estimates();
  let available = $state.raw<readonly VideoCodecName[]>();
  /** After a failure, the focus goes back to the button that starts again. */
  let retrying = $state(false);
  let plan = $state.raw<Summary>();
  /** For settings that the plan refuses. */
  let ways = $state.raw<readonly WayOut[]>([]);
  let canCopy = $state(true);
  /** Raw pictures are for a look with other tools, and no setting of the project. */
  let isRaw = $state(false);
  let typedName = $state<string>();
  /** The sound's settings from before a choice that brings its own. */
  let audioBefore = $state.raw<Recipe['audio']>();

  const { recipe } = $derived(project);
  const container = $derived<Container>(
    isRaw ? 'y4m' : ((project.hasPictures ? recipe.container : undefined) ?? 'mkv'),
  );
  const isRemux = $derived(!project.hasPictures || (recipe.timing === 'stored' && videoCodecOf(recipe) === 'copy'));
  const name = $derived.by(() => {
    const stem = stemOf(project.inputs[0]) + (isRemux ? ' (muxed)' : '-restored');
    return withContainer(typedName ?? stem, container === 'mkv' ? matroskaExtension(trackRows()) : container);
  });

  /** The recipe with the codec that the plan takes where it names none, and joined files rule out a copy. */
  const settled = (given: Recipe): Recipe =>
    !canCopy && given.timing !== 'stored' && !given.video && videoCodecOf(given) === 'copy'
      ? { ...given, video: { codec: 'x264' } }
      : given;
  const codec = $derived(videoCodecOf(settled(recipe)));
  const props = $derived((preview.graph?.output ?? project.video?.clip)?.props);
  const choices = $derived(
    project.hasPictures
      ? choicesFor({ recipe, canCopy, available: available ?? [], props: props ?? DEFAULT_PROPS })
      : [],
  );
  const chosen = $derived(
    choices.find(
      ({ settings }) => signatureOf(withSettings(recipe, settings), 'mkv') === signatureOf(settled(recipe), container),
    ),
  );
  const trialOf = ({ settings, needsMkv }: Choice) => ({
    recipe: withSettings({ ...recipe, audio: chosen?.settings.audio ? audioBefore : recipe.audio }, settings),
    container: needsMkv || container === 'y4m' ? ('mkv' as const) : container,
  });
  const ready = $derived(plan !== undefined && !checking.running && !job.task.running);
  const error = $derived(job.task.error ?? checking.error);
  /** A trial needs the pictures, and a remux is not made to wait for their index. */
  const timed = (choice: Choice) =>
    project.video && (plan || !checking.error) ? estimates.wordsFor(trialOf(choice)) : '';

  function setContainer(to: Container, gesture?: Gesture) {
    isRaw = to === 'y4m';
    if (!isRaw) project.edit({ container: to === 'mp4' ? to : undefined }, gesture);
  }

  function choose(choice: Choice) {
    const [trial, gesture] = [trialOf(choice), Symbol()];
    if (!chosen?.settings.audio) audioBefore = recipe.audio;
    setContainer(trial.container, gesture);
    project.edit({ video: trial.recipe.video, audio: trial.recipe.audio }, gesture);
  }

  function rename(to: string | undefined) {
    typedName = to;
    const said = to && containerOf(to);
    if (said && project.hasPictures) setContainer(said);
  }

  async function findWays(signal: AbortSignal) {
    const rows = trackRows();
    const everyTrack = rows.some(({ kept }) => kept)
      ? undefined
      : recipeOfRows(
          recipe,
          rows.map((row) => ({ ...row, kept: true })),
        );
    for (const way of waysOut(recipe, everyTrack)) {
      const tried = tidied({ ...recipe, ...way.changes });
      const holder = container === 'mp4' ? (tried.container ?? 'mkv') : container;
      if (await service('exports').canPlan({ ...project.draft, recipe: tried }, holder, signal)) ways = [...ways, way];
    }
  }

  async function check(signal: AbortSignal) {
    if (!available && recipe.append && project.hasPictures) {
      const copy = { version: 2, append: recipe.append, timing: recipe.timing, video: { codec: 'copy' } } as const;
      canCopy = await service('exports').canPlan({ ...project.draft, recipe: copy }, 'mkv', signal);
    }
    available ??= await service('exports').codecs();
    ways = [];
    try {
      plan = await service('exports').check(project.draft, container, !window.showSaveFilePicker, signal);
    } catch (cause) {
      if (signal.aborted) return;
      plan = undefined;
      // The reason is shown at once, and the ways out as they are found.
      findWays(signal).catch(() => undefined);
      throw cause;
    }
  }

  async function start() {
    retrying = false;
    await job.start(name, container);
    // One that stopped has left parts to carry on from.
    if (!job.done) await checking.run(check);
    retrying = !job.done;
  }

  async function forget(keys: string[]) {
    await service('exports').forget(keys);
    await checking.run(check);
  }

  function editTracks() {
    closeDialog();
    place.title = 'Tracks';
  }

  $effect(() => {
    void [project.draft, container];
    untrack(() => {
      job.task.error = undefined;
      void checking.run(check);
    });
    return () => checking.cancel();
  });

  // Any other export needs the index, and this way its progress shows.
  $effect(() => {
    if (!isRemux && !project.video) untrack(() => void opening.queue((signal) => opening.index(signal)));
  });

  $effect(() => {
    if (!available || !project.video || job.task.running || job.done) return;
    // x264 is by far the slowest to try, so the others need not wait for it.
    const isSlow = ({ settings }: Choice) => Number(settings.video?.codec === 'x264');
    const trials = [
      ...(chosen ? [] : [{ recipe, container }]),
      ...choices.toSorted((a, b) => isSlow(a) - isSlow(b)).map(trialOf),
    ];
    const controller = new AbortController();
    const timer = setTimeout(() => void estimates.measure(trials, controller.signal), REST_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  });
</script>

{#snippet offers()}
  {#each ways as { title, changes } (title)}<Button onclick={() => project.edit(changes)}>{title}</Button>{/each}
{/snippet}

<Dialog title="Export" width={600} locked={job.task.running} onclose={closeDialog}>
  {#if job.done}
    <ExportResult done={job.done} known={plan?.warnings ?? []} />
  {:else if job.writing}
    <ExportProgress report={job.report} />
  {:else}
    {#if choices.length > 0}
      <ChoiceCards disabled={!available} {choices} {chosen} estimateOf={timed} onchoose={choose} />
    {/if}
    {#if error}<Notice kind="error" actions={ways.length > 0 ? offers : undefined}>{inScreenWords(error)}</Notice>{/if}
    <UnfinishedWork unfinished={plan?.unfinished ?? []} ondelete={forget} />
    {#if plan?.warnings.length}
      <Notice kind="warning">
        <ul class="stack">
          {#each plan.warnings as warning, index (index)}
            <li>
              {inScreenWords(warning)}
              <div class="row offers">
                {#each plan.offers.filter((offer) => offer.warning === warning) as { label, change } (label)}
                  <Button onclick={() => project.edit(change)}>{label}</Button>
                {/each}
              </div>
            </li>
          {/each}
        </ul>
      </Notice>
    {/if}
    {#if plan?.hasStyledSubtitles && container === 'mkv'}<MissingFonts />{/if}
    {#if plan && container !== 'y4m'}
      <div class="plan">
        <PlanSummary {plan}><Button kind="quiet" onclick={editTracks}>Edit tracks</Button></PlanSummary>
      </div>
    {/if}
    <ValueField lazy label="File name" syntax={outputName} value={name} onchange={rename} />
    <details>
      <summary>
        {[
          'Details',
          ...(chosen || choices.length === 0 ? [] : ['your own settings']),
          ...(chosen || !project.video ? [] : [estimates.wordsFor({ recipe, container }).toLowerCase()]),
        ]
          .filter(Boolean)
          .join(' · ')}
      </summary>
      <div class="stack">
        <CodecDetails bind:container={() => container, setContainer} {codec} available={available ?? []} />
        <p class="hint split" aria-hidden="true">Split</p>
        <SplitFields />
      </div>
    </details>
  {/if}
  {#snippet footer()}
    {#if job.done}
      <Button kind="primary" takesFocus onclick={closeDialog}>Done</Button>
    {:else if job.writing}
      <p class="hint grow">Keep this tab open. While it is on screen, the computer stays awake.</p>
      <Button takesFocus onclick={() => job.task.cancel()}>Cancel</Button>
    {:else}
      <p class="hint grow">
        {#if plan?.clip}
          {container.toUpperCase()} · {pictureWords(plan.clip)} · {rateWords(plan.clip)} · {formatTime(
            plan.clip.seconds,
          )}
        {:else if plan}
          {container.toUpperCase()}
        {:else if opening.task.running && opening.news.progress !== undefined}
          Reading the video: {Math.floor(100 * opening.news.progress)}%
        {:else if checking.running}
          Checking…
        {/if}
      </p>
      <Button kind="primary" disabled={!ready} takesFocus={retrying} onclick={start}>Start export</Button>
    {/if}
  {/snippet}
</Dialog>

<style>
  details div {
    padding-top: var(--space-1);
  }

  .offers:has(:global(button)) {
    flex-wrap: wrap;
    margin-top: var(--space-1);
  }

  .split {
    margin-bottom: -6px;
  }

  .plan {
    padding: var(--space-2) var(--space-3) 2px;
    border-radius: var(--radius);
    background: var(--ground);
  }
</style>
