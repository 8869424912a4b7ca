<!-- @component Shows how a text file was read, and reads it again in another encoding. -->
<script lang="ts">
  import { CODE_PAGES } from '../../sidecars/code-page.ts';
  import Select from '../ui/Select.svelte';

  const { file, encoding, onchange }: { file: string; encoding: string; onchange: (encoding: string) => void } =
    $props();

  const scripts: Record<string, string> = $derived({ [encoding]: 'Unicode', 'utf-8': 'Unicode', ...CODE_PAGES });
  const options = $derived(
    Object.entries(scripts).map(([value, script]) => ({ value, label: `${script} (${value})` })),
  );
</script>

<Select aria-label="Encoding of {file}" {options} bind:value={() => encoding, onchange} />
