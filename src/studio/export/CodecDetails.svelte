<!-- @component Every container and codec, with the options that the chosen ones have. -->
<script lang="ts">
  import type { Container } from '../../output/model.ts';
  import { LOSSY_AUDIO, PRESETS, VIDEO_CODECS, type VideoCodecName } from '../../project/codecs.ts';
  import type { Recipe } from '../../project/schema.ts';
  import { videoCodecOf } from '../../project/settings.ts';
  import { project } from '../state/project.svelte.ts';
  import { readNumber } from '../ui/syntaxes.ts';
  import Select from '../ui/Select.svelte';
  import TypedInput from '../ui/TypedInput.svelte';
  import { AUDIO_LABELS, CONTAINER_LABELS, optionsOf, PROFILE_LABELS, VIDEO_LABELS } from './labels.ts';

  let { container = $bindable(), available }: { container: Container; available: readonly VideoCodecName[] } = $props();

  const { video, audio, title } = $derived(project.recipe);
  const codec = $derived(videoCodecOf(project.recipe));
  const { crf, preset, bits, profile, bitrate } = $derived(VIDEO_CODECS[codec]);
  const videoCodecs = $derived(
    optionsOf(VIDEO_LABELS).map(({ value, label }) =>
      available.includes(value) ? { value, label } : { value, label: `${label}: not in this one`, disabled: true },
    ),
  );

  const setVideo = (changes: Recipe['video']) => project.edit({ video: { ...video, codec, ...changes } }, 'video');
  const setAudio = (changes: Recipe['audio']) => project.edit({ audio: { ...audio, ...changes } }, 'audio');
</script>

{#snippet number(label: string, value: number | undefined, usual: number | 'auto', set: (value?: number) => void)}
  <label>
    <span>{label}</span>
    <TypedInput
      inputmode="decimal"
      placeholder={String(usual)}
      text={String(value ?? '')}
      oninput={(text) => {
        const typed = readNumber(text);
        set(typeof typed === 'number' ? typed : undefined);
      }}
    />
  </label>
{/snippet}

<div>
  <label class="wide">
    <span>Container</span><Select options={optionsOf(CONTAINER_LABELS)} bind:value={container} />
  </label>
  {#if container !== 'y4m'}
    <label class="rest">
      <span>Title</span>
      <input
        maxlength="1000"
        placeholder="As in the source"
        bind:value={() => title ?? '', (text) => project.edit({ title: text || undefined }, 'title')}
      />
    </label>
    <label class="wide">
      <span>Video</span>
      <Select options={videoCodecs} bind:value={() => codec, (to) => project.edit({ video: { codec: to } })} />
    </label>
    {#if crf}{@render number('Quality (CRF)', video?.crf, crf.default, (to) => setVideo({ crf: to }))}{/if}
    {#if bitrate}{@render number('Video kbit/s', video?.bitrate, 'auto', (to) => setVideo({ bitrate: to }))}{/if}
    {#if preset}
      <label>
        <span>Speed</span>
        <Select
          options={PRESETS.map((value) => ({ value, label: value }))}
          bind:value={() => video?.preset ?? preset.default, (to) => setVideo({ preset: to })}
        />
      </label>
    {/if}
    {#if profile}
      <label>
        <span>Profile</span>
        <Select
          options={optionsOf(PROFILE_LABELS)}
          bind:value={() => video?.profile ?? profile[0], (to) => setVideo({ profile: to })}
        />
      </label>
    {/if}
    {#if bits}
      <label>
        <span>Depth</span>
        <Select
          options={[
            { value: undefined, label: 'Automatic' },
            ...bits.map((value) => ({ value, label: `${value} bits` })),
          ]}
          bind:value={() => video?.bits, (to) => setVideo({ bits: to })}
        />
      </label>
    {/if}
    <label class="wide">
      <span>Audio</span>
      <Select
        options={optionsOf(AUDIO_LABELS)}
        bind:value={() => audio?.codec ?? 'copy', (to) => project.edit({ audio: { codec: to } })}
      />
    </label>
    {#if audio?.codec && LOSSY_AUDIO.includes(audio.codec)}
      {@render number('Audio kbit/s', audio.bitrate, 'auto', (to) => setAudio({ bitrate: to }))}
    {/if}
  {/if}
</div>
{#if crf && container !== 'y4m'}
  <p class="hint">A lower CRF gives a better picture and a larger file. A slower speed gives a smaller file.</p>
{/if}

<style>
  div {
    display: grid;
    grid-template-columns: 2.2fr 1fr 1fr 1fr;
    gap: var(--space-2);
  }

  label {
    display: grid;
    gap: 2px;
    min-width: 0;
  }

  span {
    color: var(--text-soft);
    font-size: var(--text-small);
  }

  .wide {
    grid-column: 1;
  }

  .rest {
    grid-column: 2 / -1;
  }
</style>
