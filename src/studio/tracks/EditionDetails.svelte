<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import type { Edition } from '../../matroska/model.ts';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import Panel from '../ui/Panel.svelte';

  interface Props {
    edition: Edition | undefined;
    edit: (change: (edition: Edition) => void) => void;
    ondefault: (on: boolean) => void;
    onadd: () => void;
    onremove: () => void;
  }

  const { edition, edit, ondefault, onadd, onremove }: Props = $props();
</script>

<Panel title="Edition">
  <p class="hint">An edition is one list of chapters. A file can have several, such as two cuts of a film.</p>
  {#if edition}
    <Check
      label="Ordered: play only these chapters, in turn"
      checked={edition.ordered}
      onchange={(on) => edit((each) => (each.ordered = on))}
    />
    <Check label="Default edition" checked={edition.default} onchange={ondefault} />
    <Check label="Hidden edition" checked={edition.hidden} onchange={(on) => edit((each) => (each.hidden = on))} />
  {/if}
  <div class="row">
    <Button icon={Plus} onclick={onadd}>Add edition</Button>
    {#if edition}<Button kind="quiet" onclick={onremove}>Remove edition</Button>{/if}
  </div>
</Panel>
