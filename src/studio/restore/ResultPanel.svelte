<script lang="ts">
  import { preview } from '../state/preview.svelte.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import Facts from '../ui/Facts.svelte';
  import { formatTime } from '../ui/format.ts';
  import Panel from '../ui/Panel.svelte';
  import { colourWords } from '../viewer/words.ts';
  import { pictureWords, rateWords } from './facts.ts';

  const sourceColour = colourWords(openVideo().clip.props);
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
          Colour: colourWords(clip.props) !== sourceColour && colourWords(clip.props),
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
