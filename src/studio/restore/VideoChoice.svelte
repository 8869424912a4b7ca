<!-- @component Chooses among a broadcast's programmes, or else among a file's videos. Shows nothing for a file with one. -->
<script lang="ts">
  import { ffmpegCodecName } from '../../media/codec-names.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import Select from '../ui/Select.svelte';

  const { info, stream } = openVideo();
  const isBroadcast = info.programmes.length > 1;
  const choices = isBroadcast
    ? info.programmes.map(({ number, name, streams }) => ({
        label: name ?? `Programme ${number}`,
        value: { programme: number, videoStream: undefined },
        shown: streams.includes(stream),
      }))
    : info.streams
        .filter(({ type }) => type === 'video')
        .map(({ index, id, title, codec }, place) => ({
          label: `${place + 1}: ${title ?? ffmpegCodecName(codec)}`,
          value: { videoStream: id ?? index },
          shown: index === stream,
        }));
  const current = choices.find(({ shown }) => shown)?.value;
</script>

{#if choices.length > 1}
  <label class="row">
    {isBroadcast ? 'Programme' : 'Video track'}
    <Select options={choices} bind:value={() => current, (source) => opening.setSource(source)} />
  </label>
{/if}
