<script lang="ts">
  import { untrack } from 'svelte';
  import type { Container } from '../../output/model.ts';
  import { formatBytes } from '../../platform/bytes.ts';
  import { stemOf } from '../../platform/folders.ts';
  import { isEncoder, type VideoCodecName } from '../../project/codecs.ts';
  import type { Recipe } from '../../project/schema.ts';
  import { videoCodecOf } from '../../project/settings.ts';
  import CopyFields from '../album/CopyFields.svelte';
  import PartList from '../album/PartList.svelte';
  import TryButton from '../compare/TryButton.svelte';
  import type { PlanSummary as Summary } from '../services/exports.ts';
  import { service } from '../state/engine.ts';
  import { tidied } from '../state/inputs.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { closeDialog, place } from '../state/place.svelte.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { trackRows } from '../tracks/edit-tracks.ts';
  import { recipeOfRows } from '../tracks/rows.ts';
  import SplitFields from '../tracks/SplitFields.svelte';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import { formatDuration, formatTime } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import CodecDetails from './CodecDetails.svelte';
  import { Estimates } from './estimates.svelte.ts';
  import ExportProgress from './ExportProgress.svelte';
  import ExportResult from './ExportResult.svelte';
  import { Job } from './job.svelte.ts';
  import { inScreenWords } from './labels.ts';
  import MissingFonts from './MissingFonts.svelte';
  import { containerOf, matroskaExtension, outputName, withContainer } from './output-name.ts';
  import PlannedFiles from './PlannedFiles.svelte';
  import PlanSummary from './PlanSummary.svelte';
  import PlanWarnings from './PlanWarnings.svelte';
  import PurposeCards from './PurposeCards.svelte';
  import PurposeOptions from './PurposeOptions.svelte';
  import { changesAllPictures, type Purpose, purposeOf, settingsFor, withDefaults } from './purposes.ts';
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
  /** The sound's settings from before a purpose that brings its own. */
  let audioBefore = $state.raw<Recipe['audio']>();

  const { recipe } = $derived(project);
  const draft = $derived({
    ...project.draft,
    recipe: isRaw ? { ...recipe, plays: undefined, size: undefined } : withDefaults(recipe),
  });
  const container = $derived<Container>(
    isRaw ? 'y4m' : ((project.hasPictures ? (recipe.container ?? (recipe.plays && 'mp4')) : undefined) ?? 'mkv'),
  );
  const isRemux = $derived(!project.hasPictures || (recipe.timing === 'stored' && videoCodecOf(recipe) === 'copy'));
  /** A split whose parts have titles and dates. */
  const parting = $derived([recipe.split, recipe.copies?.at(0)?.split].find((split) => typeof split === 'string'));
  const name = $derived.by(() => {
    const isAlbum = recipe.split === 'dates' || recipe.split === 'blanks';
    const stem = isAlbum ? '{date} {title}' : stemOf(project.inputs[0]) + (isRemux ? ' (muxed)' : '-restored');
    return withContainer(typedName ?? stem, container === 'mkv' ? matroskaExtension(trackRows()) : container);
  });

  /** The recipe with the codec that the plan takes where it names none, and joined files rule out a copy. */
  const settled = $derived<Recipe>(
    !canCopy && recipe.timing !== 'stored' && !recipe.video ? { ...recipe, video: { codec: 'x264' } } : draft.recipe,
  );
  const encoder = $derived(plan?.tracks.find(({ type }) => type === 'video')?.encoder as VideoCodecName | undefined);
  const codec = $derived(settled.video?.codec ?? encoder ?? videoCodecOf(settled));
  const picture = $derived(preview.graph?.output ?? project.video?.clip);
  const circumstances = $derived({ recipe, available: available ?? [], picture });
  const purpose = $derived(purposeOf(settled, container));
  const whyNotCut = $derived.by(() => {
    if (purpose === 'cut') return undefined;
    if (changesAllPictures(recipe)) return 'Not when every picture is changed';
    return canCopy ? undefined : 'Not for joined files that differ';
  });
  /** Pressing Start export ends the typing in a box, and the check that follows must not take that press away. */
  const ready = $derived(plan !== undefined && !job.task.running);
  const error = $derived(job.task.error ?? checking.error);
  const { bytes, seconds } = $derived(estimates.of(draft, container));

  function setContainer(to: Container) {
    isRaw = to === 'y4m';
    if (to === 'y4m') return;
    project.edit({ container: to === 'mkv' ? undefined : to, plays: to === 'mp4' ? recipe.plays : undefined });
  }

  function choose(to: Purpose) {
    if (purpose !== 'archive' && purpose !== 'edit') audioBefore = recipe.audio;
    isRaw = false;
    project.edit(settingsFor(to, audioBefore, circumstances));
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
      const holder = 'container' in way.changes ? 'mkv' : container;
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
      plan = await service('exports').check(draft, { container, name }, !window.showSaveFilePicker, signal);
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
    await job.start(draft, name, container);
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
    void [draft, container, name];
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
    if (!ready || checking.running || job.done) return;
    const controller = new AbortController();
    const timer = setTimeout(() => void estimates.measure(draft, container, controller.signal), REST_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  });
</script>

{#snippet offers()}
  {#each ways as { title, changes } (title)}<Button onclick={() => project.edit(changes)}>{title}</Button>{/each}
{/snippet}

<Dialog title="Export" width={job.done || job.writing ? 560 : 840} locked={job.task.running} onclose={closeDialog}>
  {#if job.done}
    <ExportResult done={job.done} known={plan?.warnings ?? []} />
  {:else if job.writing}
    <ExportProgress report={job.report} />
  {:else}
    {#if project.hasPictures}
      <PurposeCards disabled={!available} chosen={purpose} {whyNotCut} onchoose={choose} />
      {#if purpose === 'share' || purpose === 'watch'}
        <PurposeOptions
          disabled={!available}
          {purpose}
          {circumstances}
          side={picture ? Math.min(picture.width, picture.height) : 0}
        />
      {/if}
      {#if purpose === 'archive' || recipe.copies}<div class="stack"><CopyFields /></div>{/if}
    {/if}
    {#if error}<Notice kind="error" actions={ways.length > 0 ? offers : undefined}>{inScreenWords(error)}</Notice>{/if}
    <UnfinishedWork unfinished={plan?.unfinished ?? []} ondelete={forget} />
    {#if plan}<PlanWarnings {plan} />{/if}
    {#if plan?.hasStyledSubtitles && container === 'mkv'}<MissingFonts />{/if}
    <div class="plan" aria-busy={checking.running}>
      {#if plan && container !== 'y4m'}
        <section class="stack">
          <div class="head row">
            <h3 class="grow">What happens to each track</h3>
            <Button kind="quiet" onclick={editTracks}>Edit tracks</Button>
          </div>
          <PlanSummary {plan} />
        </section>
      {/if}
      <section class="stack">
        <h3>What will be written</h3>
        <div class="naming">
          <ValueField bare lazy label="File name" syntax={outputName} value={name} onchange={rename} />
          <div class="stack"><SplitFields /></div>
        </div>
        {#if plan}<PlannedFiles {plan} />{/if}
        {#if parting === 'dates' || parting === 'blanks' || (parting && recipe.events)}<PartList split={parting} />{/if}
      </section>
    </div>
    <details ontoggle={({ currentTarget }) => currentTarget.scrollIntoView({ block: 'nearest' })}>
      <summary>Details: container, codecs and quality</summary>
      <div class="stack">
        <CodecDetails bind:container={() => container, setContainer} {codec} available={available ?? []} />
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
      <p class="soft grow">
        {#if plan}
          {#if bytes}<b>About {formatBytes(bytes)}</b>{:else if bytes === undefined}Working out the size…{/if}
          {#if plan.clip}{bytes === 0 ? '' : '· '}{formatTime(plan.clip.seconds).replace(/\.\d+$/, '')} long{/if}
          {#if seconds}· takes about {formatDuration(seconds)}{/if}
        {:else if opening.task.running && opening.news.progress !== undefined}
          Reading the video: {Math.floor(100 * opening.news.progress)}%
        {:else if checking.running}
          Checking…
        {/if}
      </p>
      {#if isEncoder(codec) && container !== 'y4m' && project.hasPictures}
        <TryButton {container} {draft} disabled={!ready} />
      {/if}
      <Button kind="primary" disabled={!ready} takesFocus={retrying} onclick={start}>Start export</Button>
    {/if}
  {/snippet}
</Dialog>

<style>
  details div {
    padding-top: var(--space-1);
  }

  .plan {
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--ground);
  }

  section {
    gap: 6px;
    padding: 10px var(--space-3) var(--space-3);

    & + section {
      border-top: 1px solid var(--line);
    }
  }

  .head {
    margin: -5px -8px -5px 0;
  }

  .naming {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(240px, 1fr));
    align-items: start;
    gap: var(--space-2);
  }

  b {
    color: var(--text);
    font-size: var(--text-large);
    font-weight: 600;
  }
</style>
