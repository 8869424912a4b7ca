<!-- @component Stands for the script at the end of the list of steps. -->
<script lang="ts">
  import CodeXml from '@lucide/svelte/icons/code-xml';
  import { withPlace } from '../../script/errors.ts';
  import { place } from '../state/place.svelte.ts';
  import { preview } from '../state/preview.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';

  const error = $derived(preview.graph?.script?.error);
</script>

<Notice kind={error ? 'error' : 'info'}>
  {error ? withPlace(error) : 'A script runs after the steps.'}
  {#snippet actions()}<Button icon={CodeXml} onclick={() => (place.title = 'Script')}>Edit the script</Button>{/snippet}
</Notice>
