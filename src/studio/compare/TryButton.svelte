<!-- @component For the export dialog: encodes a few seconds around the playhead, and leaves for the viewer to show them. -->
<script lang="ts">
  import Eye from '@lucide/svelte/icons/eye';
  import type { Container } from '../../output/model.ts';
  import type { Draft } from '../services/types.ts';
  import { closeDialog, place } from '../state/place.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { other, TRIAL_SECONDS } from './other.svelte.ts';

  interface Props {
    container: Container;
    /** What is to be exported, where that is not yet the project. */
    draft?: Draft;
    disabled?: boolean;
  }

  const { container, draft, disabled = false }: Props = $props();
  let isTrying = $state(false);

  async function start() {
    isTrying = true;
    const worked = await other.tryEncoding(draft ?? project.draft, container);
    isTrying = false;
    if (!worked) return;
    if (place.title !== 'Cut') place.title = 'Restore';
    closeDialog();
  }

  $effect(() => () => isTrying && other.task.cancel());
</script>

{#if isTrying}
  <Button onclick={() => other.task.cancel()}>Stop trying ({Math.round(100 * (other.progress ?? 0))}%)</Button>
{:else}
  <Button icon={Eye} title="Encode around the playhead, and compare in the viewer" {disabled} onclick={start}>
    Try {TRIAL_SECONDS} seconds
  </Button>
  {#if other.doing === 'Encoding' && other.task.error}<span class="hint" role="alert">{other.task.error}</span>{/if}
{/if}
