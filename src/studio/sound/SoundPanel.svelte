<!-- @component The steps of the sound track that is heard, and a close look at their result. -->
<script lang="ts">
  import AudioLines from '@lucide/svelte/icons/audio-lines';
  import Split from '@lucide/svelte/icons/split';
  import { untrack } from 'svelte';
  import type { SoundSummary } from '../services/sound.ts';
  import { service } from '../state/engine.ts';
  import { project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { provideChain, StepChain } from '../steps/chain.ts';
  import { selection } from '../steps/selection.svelte.ts';
  import StepCards from '../steps/StepCards.svelte';
  import { changeTrack, setRows, trackRows } from '../tracks/edit-tracks.ts';
  import { type Row, withSettings } from '../tracks/rows.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import Progress from '../ui/Progress.svelte';
  import Select from '../ui/Select.svelte';
  import TimeLeft from '../ui/TimeLeft.svelte';
  import CloseUp from './CloseUp.svelte';
  import { listening, soundLabel } from './listening.svelte.ts';

  const { row }: { row: Row } = $props();

  const task = new Task();
  let built = $state.raw<SoundSummary>();
  let progress = $state<number>();
  let isClose = $state(false);
  const options = $derived(listening.kept.map((each) => ({ value: each.key, label: soundLabel(each) })));
  const codec = $derived(row.settings.audio?.codec ?? project.recipe.audio?.codec ?? 'copy');

  const chain = provideChain(
    new StepChain('sound', {
      steps: () => row.settings.steps ?? [],
      write: (steps, gesture) => changeTrack(row, { steps: steps.length > 0 ? steps : undefined }, gesture),
      // A script's filters come after the track's own.
      built: () => built?.steps.slice(0, row.settings.steps?.length ?? 0),
    }),
  );

  $effect(() => {
    const { entry } = listening;
    if (!entry) return undefined;
    progress = undefined;
    const onProgress = (fraction: number) => void (progress = fraction);
    const build = () => task.run((signal) => service('sound').build(project.draft, entry, signal, onProgress));
    untrack(() => void build().then((summary) => (built = summary ?? built)));
    return () => task.cancel();
  });

  function listenTo(key: string) {
    listening.picked = key;
    [built, selection.sound] = [undefined, undefined];
  }

  /** Each side becomes a track of its own, as a recording in two languages needs. */
  function split() {
    const [left, right] = ['left', 'right'].map((channel) =>
      withSettings(row, { steps: [{ filter: 'sound.OneChannel', args: { channel, mono: true } }, ...chain.steps] }),
    );
    const { key } = row;
    setRows(trackRows().flatMap((each) => (each.key === key ? [left, withSettings(right, { default: false })] : each)));
    listenTo(key);
  }
</script>

<Panel title="Sound">
  {#snippet actions()}
    <Button kind="quiet" icon={AudioLines} aria-pressed={isClose} onclick={() => (isClose = !isClose)}>Spectrum</Button>
  {/snippet}
  {#if options.length > 1}
    <Select aria-label="Sound track" {options} bind:value={() => row.key, listenTo} />
  {/if}
  {#if isClose}<CloseUp />{/if}
  <StepCards invitation="Steps remove hum and hiss, mix 5.1 down or set the loudness. Play the video to hear them.">
    {#snippet status()}
      {#if task.running && progress !== undefined}
        <p class="hint">Measuring the sound… Switch the step off to stop.</p>
        <div class="row">
          <div class="grow"><Progress label="Measuring the sound" fraction={progress} /></div>
          <TimeLeft fraction={progress} />
        </div>
      {/if}
      {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
      {#if codec === 'copy' && chain.steps.some(({ enabled }) => enabled !== false)}
        <p class="hint">Changed sound cannot be copied, so it is stored as FLAC unless you choose a codec in Export.</p>
      {/if}
    {/snippet}
    {#snippet tools()}
      {#if built?.source.channels === 2 && !chain.steps.some(({ filter }) => filter === 'sound.OneChannel')}
        <Button icon={Split} kind="plain" label="Split left and right into two tracks" onclick={split} />
      {/if}
    {/snippet}
  </StepCards>
</Panel>
