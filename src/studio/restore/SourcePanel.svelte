<script lang="ts">
  import ListPlus from '@lucide/svelte/icons/list-plus';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import { ffmpegCodecName } from '../../media/codec-names.ts';
  import { ShotDates } from '../album/shot-dates.svelte.ts';
  import AddedFiles from '../shell/AddedFiles.svelte';
  import { openFiles } from '../state/intake.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Facts from '../ui/Facts.svelte';
  import { countOf, formatTime } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import { colourWords, formatWords } from '../viewer/words.ts';
  import { audioWords, pictureWords, rateWords } from './facts.ts';
  import VideoChoice from './VideoChoice.svelte';

  const { clip, codec, info, pulldown } = openVideo();
  const audio = info.streams.filter(({ type }) => type === 'audio');
  const subtitles = info.streams.filter(({ type }) => type === 'subtitles');
  const dates = new ShotDates();
  const facts = $derived({
    Picture: pictureWords(clip),
    Rate: rateWords(clip),
    Length: formatTime(clip.seconds),
    Video: `${ffmpegCodecName(codec)}, ${formatWords(clip.format)}`,
    Colour: colourWords(clip.props),
    Audio: audio.length > 2 ? countOf(audio.length, 'track') : audio.map(audioWords).join(', ') || 'None',
    Subtitles: subtitles.length > 0 && countOf(subtitles.length, 'track'),
    Date: dates.words,
  });
</script>

<Panel title="Source">
  {#snippet actions()}
    <Button icon={ListPlus} label="Join another video" onclick={() => openFiles(undefined, 'join')} />
    <Button
      icon={Paperclip}
      label="Add audio, subtitles, chapters or fonts"
      onclick={() => openFiles(undefined, 'add')}
    />{/snippet}
  <Facts {facts} />
  <VideoChoice />
  {#if pulldown !== undefined}
    <label class="row" title="The file holds film frames, and flags that make a player repeat some fields.">
      <input
        type="checkbox"
        checked={pulldown}
        onchange={() => opening.setSource({ applyPulldown: !pulldown || undefined })}
      />
      Follow the pulldown flags
    </label>
  {/if}
  <AddedFiles />
  {#each project.warnings as warning, index (index)}<Notice kind="warning">{warning}</Notice>{/each}
</Panel>
