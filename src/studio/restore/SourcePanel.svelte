<script lang="ts">
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import X from '@lucide/svelte/icons/x';
  import { ffmpegCodecName } from '../../media/codec-names.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { pickFiles } from '../state/picking.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Facts from '../ui/Facts.svelte';
  import { countOf, formatTime } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import { colourWords, formatWords } from '../viewer/words.ts';
  import { audioWords, pictureWords, rateWords } from './facts.ts';

  const { clip, codec, info, pulldown } = openVideo();
  const audio = info.streams.filter(({ type }) => type === 'audio');
  const subtitles = info.streams.filter(({ type }) => type === 'subtitles');
  const facts = {
    Picture: pictureWords(clip),
    Rate: rateWords(clip),
    Length: formatTime(clip.seconds),
    Video: `${ffmpegCodecName(codec)}, ${formatWords(clip.format)}`,
    Colour: colourWords(clip.props),
    Audio: audio.length > 2 ? countOf(audio.length, 'track') : audio.map(audioWords).join(', ') || 'None',
    Subtitles: subtitles.length > 0 && countOf(subtitles.length, 'track'),
  };
  const inputs = $derived(project.inputs.slice(1));

  const addInputs = async () => project.addInputs(await pickFiles());
</script>

<Panel title="Source">
  {#snippet actions()}<Button
      icon={Paperclip}
      label="Add audio, subtitles, chapters or fonts"
      onclick={addInputs}
    />{/snippet}
  <Facts {facts} />
  {#if pulldown !== undefined}
    <label class="row" title="The file holds film frames, and flags that make a player repeat some fields.">
      <input type="checkbox" checked={pulldown} onchange={() => opening.setPulldown(!pulldown)} />
      Follow the pulldown flags
    </label>
  {/if}
  {#if inputs.length > 0}
    <ul aria-label="Added files">
      {#each inputs as file (file)}
        <li class="row">
          <Paperclip size={13} class="soft" aria-hidden="true" />
          <span class="grow one-line" title={file}>{file}</span>
          <Button
            icon={X}
            label="Remove {file}"
            onclick={() => project.editDraft({ inputs: project.inputs.filter((each) => each !== file) })}
          />
        </li>
      {/each}
    </ul>
  {/if}
  {#each project.warnings as warning, index (index)}<Notice kind="warning">{warning}</Notice>{/each}
</Panel>

<style>
  li {
    margin-right: -6px;
  }
</style>
