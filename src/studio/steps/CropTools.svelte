<script lang="ts">
  import Crop from '@lucide/svelte/icons/crop';
  import ScanSearch from '@lucide/svelte/icons/scan-search';
  import { onDestroy } from 'svelte';
  import { service } from '../state/engine.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import { view } from '../viewer/view.svelte.ts';
  import { pictureChain } from './chain.ts';

  const { step }: { step: number } = $props();
  const task = new Task();
  let noneFound = $state(false);

  async function detect() {
    noneFound = false;
    const input = preview.graph?.steps[step]?.input ?? step - 1;
    const margins = await task.run((signal) => service('borders').detect(input, signal));
    if (!margins) return;
    noneFound = Object.values(margins).every((margin) => margin === 0);
    if (!noneFound) pictureChain.setArguments(step, margins);
  }

  onDestroy(() => {
    task.cancel();
    view.cropping = undefined;
  });
</script>

<div class="stack">
  <Button icon={ScanSearch} onclick={() => (task.running ? task.cancel() : detect())}>
    {task.running ? 'Stop looking' : 'Find black borders'}
  </Button>
  {#if task.running}<Progress label="Looking for borders" />{/if}
  {#if task.error}<Notice kind="warning">{task.error}</Notice>{/if}
  {#if noneFound}<Notice>This video has no black borders.</Notice>{/if}
  <Button
    icon={Crop}
    aria-pressed={view.cropping === step}
    onclick={() => (view.cropping = view.cropping === step ? undefined : step)}
  >
    Crop on the picture
  </Button>
</div>
