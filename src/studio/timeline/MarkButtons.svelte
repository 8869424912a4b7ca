<!-- @component The buttons that mark the ends of a kept range, with their keys. -->
<script lang="ts">
  import ArrowLeftToLine from '@lucide/svelte/icons/arrow-left-to-line';
  import ArrowRightToLine from '@lucide/svelte/icons/arrow-right-to-line';
  import { useCommands } from '../state/commands.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { endRange, startRange } from './marks.ts';

  useCommands('Cutting', [
    { title: 'Start a kept range here', keys: ['I'], run: startRange },
    { title: 'End a kept range here', keys: ['O'], run: endRange },
  ]);
</script>

<Button kind="quiet" icon={ArrowLeftToLine} title="Start a kept range here (I)" onclick={startRange}>
  Keep from here
</Button>
<Button kind="quiet" icon={ArrowRightToLine} title="End a kept range here (O)" onclick={endRange}>
  Keep up to here
</Button>
