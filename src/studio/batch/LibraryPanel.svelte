<script lang="ts">
  import { DEFAULT_MIN_VIDEO_SIZE, type LibrarySettings } from '../../batch/library.ts';
  import { number } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';
  import type { PanelProps } from './panels.ts';

  const { settings, onchange }: PanelProps<LibrarySettings> = $props();
</script>

<p class="hint">
  Finished files are copied into the library's layout. A browser cannot make links; <code>reweave link</code> can.
</p>
<ValueField
  label="Smallest video, in MiB"
  placeholder={String(DEFAULT_MIN_VIDEO_SIZE)}
  syntax={number({ min: 0, unit: 'MiB' })}
  value={settings.minVideoSize}
  onchange={(minVideoSize) => onchange({ minVideoSize })}
/>
