<!-- @component Every container and codec, with the options that the chosen ones have. -->
<script lang="ts">
  import type { Container } from '../../output/model.ts';
  import { LOSSY_AUDIO, PRESETS, VIDEO_CODECS, type VideoCodecName } from '../../project/codecs.ts';
  import type { Recipe } from '../../project/schema.ts';
  import { unlessEmpty } from '../state/inputs.ts';
  import { type Gesture, project } from '../state/project.svelte.ts';
  import Select from '../ui/Select.svelte';
  import { number, type Syntax } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';
  import { AUDIO_BITRATE, AUDIO_LABELS, CONTAINER_LABELS, optionsOf, PROFILE_LABELS, VIDEO_LABELS } from './labels.ts';

  interface Props {
    container: Container;
    /** The video's, whether the recipe names it or not. */
    codec: VideoCodecName;
    available: readonly VideoCodecName[];
  }

  let { container = $bindable(), codec, available }: Props = $props();

  const VIDEO_BITRATE = number({ min: 10, max: 1_000_000, unit: 'kbit/s' });

  const { video, audio, title } = $derived(project.recipe);
  const { crf, preset, bits, profile, bitrate } = $derived(VIDEO_CODECS[codec]);
  const videoCodecs = $derived(
    optionsOf(VIDEO_LABELS).map(({ value, label }) =>
      available.includes(value) ? { value, label } : { value, label: `${label}: not in this one`, disabled: true },
    ),
  );

  const setVideo = (changes: Recipe['video'], gesture?: Gesture) =>
    project.edit({ video: unlessEmpty({ ...video, codec, ...changes }) }, gesture);
  const setAudio = (changes: Recipe['audio'], gesture?: Gesture) =>
    project.edit({ audio: unlessEmpty({ ...audio, ...changes }) }, gesture);
</script>

{#snippet box(
  label: string,
  syntax: Syntax<number>,
  value: number | undefined,
  usual: number | 'auto',
  onchange: (value: number | undefined, gesture: symbol) => void,
)}
  <div class="field">
    <span aria-hidden="true">{label}</span>
    <ValueField bare inputmode="decimal" placeholder={String(usual)} {label} {syntax} {value} {onchange} />
  </div>
{/snippet}

<div class="grid">
  {#if project.hasPictures}<label class="wide">
      <span>Container</span><Select options={optionsOf(CONTAINER_LABELS)} bind:value={container} />
    </label>{/if}
  {#if container !== 'y4m'}
    <label class="rest">
      <span>Title</span>
      <input
        maxlength="1000"
        placeholder="As in the source"
        bind:value={() => title ?? '', (text) => project.edit({ title: text || undefined }, 'title')}
      />
    </label>
    {#if project.hasPictures}<label class="wide">
        <span>Video</span>
        <Select options={videoCodecs} bind:value={() => codec, (to) => project.edit({ video: { codec: to } })} />
      </label>{/if}
    {#if crf}{@render box('Quality (CRF)', number({ min: 0, max: crf.max }), video?.crf, crf.default, (to, gesture) =>
        setVideo({ crf: to }, gesture),
      )}{/if}
    {#if bitrate}{@render box('Video kbit/s', VIDEO_BITRATE, video?.bitrate, 'auto', (to, gesture) =>
        setVideo({ bitrate: to }, gesture),
      )}{/if}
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
      {@render box('Audio kbit/s', AUDIO_BITRATE, audio.bitrate, 'auto', (to, gesture) =>
        setAudio({ bitrate: to }, gesture),
      )}
    {/if}
  {/if}
</div>
{#if crf && container !== 'y4m'}
  <p class="hint">A lower CRF gives a better picture and a larger file. A slower speed gives a smaller file.</p>
{/if}

<style>
  .grid {
    display: grid;
    grid-template-columns: 2.2fr 1fr 1fr 1fr;
    align-items: start;
    gap: var(--space-2);
  }

  label,
  .field {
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

  @media (width < 560px) {
    .grid {
      grid-template-columns: 1fr 1fr;
    }

    .wide,
    .rest {
      grid-column: 1 / -1;
    }
  }
</style>
