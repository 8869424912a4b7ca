<!-- @component Under the viewer's bar: the other file with its offset, or what a trial of the encoder came to. -->
<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import X from '@lucide/svelte/icons/x';
  import { formatBytes } from '../../platform/bytes.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { place } from '../state/place.svelte.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Progress from '../ui/Progress.svelte';
  import { number } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';
  import { other } from './other.svelte.ts';

  const { shown, task } = $derived(other);
  const rate = $derived(shown?.kilobitsPerSecond);
  const isFile = $derived(shown !== undefined && rate === undefined);
  const isBusy = $derived(task.running && other.doing !== '');
  const isInDialog = $derived(place.dialog === 'export');
  const syntax = $derived(number({ min: -2 * openVideo().frames, max: shown?.frames, whole: true, unit: 'frames' }));
  const problem = $derived(task.error ?? (other.isUnmatched ? 'No match here. Try where more moves.' : undefined));

  const nudge = (by: number) => other.setOffset((shown?.offset ?? 0) + by);

  useCommands('Viewer', [
    { title: 'Compare with another file', run: () => other.pick() },
    { title: 'Other file: a frame earlier', keys: ['<'], enabled: () => isFile, run: () => nudge(-1) },
    { title: 'Other file: a frame later', keys: ['>'], enabled: () => isFile, run: () => nudge(1) },
  ]);
</script>

{#if shown || (!isInDialog && (isBusy || problem))}
  <div class="other row" role="group" aria-label="Other video">
    {#if isBusy}
      <span class="soft one-line">{other.doing}</span>
      <div class="grow"><Progress label={other.doing} fraction={other.progress} /></div>
      <Button kind="quiet" onclick={() => task.cancel()}>Stop</Button>
    {:else if problem}
      <span class="problem grow one-line" role="alert" title={problem}>{problem}</span>
    {:else if rate !== undefined}
      <span class="grow one-line">
        <b>{Math.round(rate).toLocaleString('en-GB')} kbit/s</b> here.
        <span class="soft">
          At that rate the video takes {formatBytes(125 * rate * (preview.graph?.output.seconds ?? 0))}.
        </span>
      </span>
      <Button onclick={() => (place.dialog = 'export')}>Back to export</Button>
    {:else}
      <span class="grow one-line" title={shown?.name}>
        {shown?.name}
        {#if shown?.followsResult}<span class="soft">· lined up with the result</span>{/if}
      </span>
    {/if}
    {#if isFile}
      <div class="offset row">
        <span class="soft" aria-hidden="true">Offset</span>
        <Button icon={ChevronLeft} label="Other file: a frame earlier" onclick={() => nudge(-1)} />
        <ValueField
          label="Offset in frames"
          title="How many frames later the other file has the same picture"
          narrow
          required
          {syntax}
          value={shown?.offset}
          onchange={(offset) => other.setOffset(offset ?? 0)}
        />
        <Button icon={ChevronRight} label="Other file: a frame later" onclick={() => nudge(1)} />
      </div>
      <Button kind="quiet" disabled={isBusy} onclick={() => other.match()}>Find it here</Button>
    {/if}
    <Button icon={X} label="Stop comparing" onclick={() => other.close()} />
  </div>
{/if}

<style>
  .other {
    height: 36px;
    padding-inline: var(--space-3) var(--space-2);
    border-top: 1px solid var(--line);
  }

  .offset {
    position: relative;
    z-index: 1;
    flex: none;
    gap: 2px;

    :global(input) {
      width: 64px;
      text-align: right;
    }
  }

  .problem {
    color: var(--warning);
  }
</style>
