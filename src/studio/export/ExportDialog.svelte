<script lang="ts" module>
  import type { Container } from '../../output/model.ts';

  // A recipe names no container, so the last choice lasts as long as the page.
  let container = $state<Container>('mkv');
</script>

<script lang="ts">
  import { untrack } from 'svelte';
  import { formatBytes } from '../../platform/bytes.ts';
  import type { VideoCodecName } from '../../project/codecs.ts';
  import { pictureWords, rateWords } from '../restore/facts.ts';
  import type { Outlook } from '../services/exports.ts';
  import { service } from '../state/engine.ts';
  import { closeDialog } from '../state/place.svelte.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import { download } from '../state/saving.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import { countOf, formatDuration, formatTime } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import ChoiceCards from './ChoiceCards.svelte';
  import { type Choice, choicesFor, signatureOf, withSettings } from './choices.ts';
  import CodecDetails from './CodecDetails.svelte';
  import { Estimates } from './estimates.svelte.ts';
  import ExportProgress from './ExportProgress.svelte';
  import { Job } from './job.svelte.ts';
  import KeepDetails from './KeepDetails.svelte';
  import UnfinishedWork from './UnfinishedWork.svelte';

  /** Trials start codecs, so they wait until the choices have come to rest. */
  const REST_MS = 700;

  const job = new Job();
  const checking = new Task();
  const estimates = new Estimates();
  let available = $state.raw<readonly VideoCodecName[]>();
  /** After a failure, the focus goes back to the button that starts again. */
  let retrying = $state(false);
  let plan = $state.raw<Outlook>();

  const { recipe } = $derived(project);
  const output = $derived(preview.graph?.output ?? openVideo().clip);
  const choices = $derived(choicesFor({ recipe, available: available ?? [], props: output.props }));
  const trialOf = ({ settings, needsMkv }: Choice) => ({
    recipe: withSettings(recipe, settings),
    container: needsMkv || container === 'y4m' ? ('mkv' as const) : container,
  });
  const chosen = $derived(
    choices.find(
      ({ settings }) => signatureOf(withSettings(recipe, settings), 'mkv') === signatureOf(recipe, container),
    ),
  );
  const ready = $derived(plan !== undefined && !checking.running && !job.task.running);
  const error = $derived(job.task.error ?? checking.error);

  function choose(choice: Choice) {
    container = trialOf(choice).container;
    project.edit({ video: undefined, audio: undefined, ...choice.settings });
  }

  async function check(signal: AbortSignal) {
    available ??= await service('exports').codecs();
    plan = await service('exports')
      .check(project.draft, container, !window.showSaveFilePicker, signal)
      .catch((cause: unknown) => {
        if (!signal.aborted) plan = undefined;
        throw cause;
      });
  }

  async function start() {
    retrying = false;
    await job.start(container);
    // One that stopped has left parts to carry on from.
    if (!job.done) await checking.run(check);
    retrying = !job.done;
  }

  async function forget(keys: string[]) {
    await service('exports').forget(keys);
    await checking.run(check);
  }

  $effect(() => {
    void [project.draft, container];
    untrack(() => {
      job.task.error = undefined;
      void checking.run(check);
    });
    return () => checking.cancel();
  });

  $effect(() => {
    if (!available || job.task.running || job.done) return;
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

<Dialog title="Export" width={600} locked={job.task.running} onclose={closeDialog}>
  {#if job.done}
    {@const { name, downloaded, result, seconds } = job.done}
    {@const kept = result.resumedFrames
      ? ` (${result.resumedFrames.toLocaleString('en-GB')} of them kept from the earlier export)`
      : ''}
    <Notice kind="success">
      <b>{name}</b>
      {downloaded ? 'has been checked and sent to your downloads.' : 'has been saved and checked.'}
      <p class="soft">
        {countOf(result.frames, 'frame')}{kept}, {formatBytes(result.bytes)}, in {formatDuration(seconds)}
      </p>
    </Notice>
    {#each result.files as file (file)}
      <Notice>
        A step has written <b>{file.name}</b>.
        {#snippet actions()}<Button onclick={() => download(file.name, file)}>Save {file.name}</Button>{/snippet}
      </Notice>
    {/each}
    {#each result.warnings as warning, index (index)}<Notice kind="warning">{warning}</Notice>{/each}
  {:else if job.writing}
    <ExportProgress report={job.report} />
  {:else}
    <ChoiceCards
      disabled={!available}
      {choices}
      {chosen}
      estimateOf={(choice) => (plan || !checking.error ? estimates.wordsFor(trialOf(choice)) : '')}
      onchoose={choose}
    />
    {#if !chosen}
      <p class="soft">The settings below will be used. Choose one of these only to replace them.</p>
    {/if}
    <details>
      <summary>
        Details{chosen ? '' : ` · your own settings · ${estimates.wordsFor({ recipe, container }).toLowerCase()}`}
      </summary>
      <div class="stack">
        <CodecDetails bind:container available={available ?? []} />
        {#if container !== 'y4m'}<KeepDetails />{/if}
      </div>
    </details>
    {#if error}<Notice kind="error">{error}</Notice>{/if}
    {#each plan?.warnings ?? [] as warning, index (index)}<Notice kind="warning">{warning}</Notice>{/each}
    <UnfinishedWork unfinished={plan?.unfinished ?? []} ondelete={forget} />
  {/if}
  {#snippet footer()}
    {#if job.done}
      <Button kind="primary" takesFocus onclick={closeDialog}>Done</Button>
    {:else if job.writing}
      <p class="hint grow">Keep this tab open. While it is on screen, the computer stays awake.</p>
      <Button takesFocus onclick={() => job.task.cancel()}>Cancel</Button>
    {:else}
      <p class="hint grow">
        {#if plan}
          {container.toUpperCase()} · {pictureWords(plan.clip)} · {rateWords(plan.clip)} · {formatTime(
            plan.clip.seconds,
          )}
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
</style>
