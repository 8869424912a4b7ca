<script lang="ts">
  import { preview } from '../state/preview.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Facts from '../ui/Facts.svelte';
  import { formatTime } from '../ui/format.ts';
  import Panel from '../ui/Panel.svelte';
  import { pictureWords, rateWords } from './facts.ts';

  const clip = $derived(preview.graph?.output);
</script>

{#if clip && (project.steps.length + project.trims.length > 0 || preview.graph?.script)}
  <div>
    <Panel title="Result">
      <Facts
        facts={{
          Picture: pictureWords(clip),
          Rate: rateWords(clip) + (clip.props.fieldOrder === 'progressive' ? '' : ', interlaced'),
          Length: formatTime(clip.seconds),
        }}
      />
    </Panel>
  </div>
{/if}

<style>
  div {
    border-top: 1px solid var(--line);
  }
</style>
