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
  import Labelled from './Labelled.svelte';
  import { AUDIO_BITRATE, AUDIO_LABELS, CONTAINER_LABELS, optionsOf, PROFILE_LABELS, VIDEO_LABELS } from './labels.ts';
  import QualityRanges from './QualityRanges.svelte';

  interface Props {
    container: Container;
    /** The video's, whether the recipe names it or not. */
    codec: VideoCodecName;
    available: readonly VideoCodecName[];
  }

  type Video = NonNullable<Recipe['video']>;

  let { container = $bindable(), codec, available }: Props = $props();

  const VIDEO_BITRATE = number({ min: 10, max: 1_000_000, unit: 'kbit/s' });
  const KEYINT = number({ min: 1, max: 100_000, whole: true, unit: 'frames' });
  /** The plan says which option is wrong, and why. */
  const PARAMS: Syntax<NonNullable<Video['params']>> = {
    expected: 'options such as ref=4:no-fast-pskip',
    parse: (text) => text,
    format: (params) =>
      typeof params === 'string'
        ? params
        : Object.entries(params)
            .map((entry) => entry.join('='))
            .join(':'),
  };

  const { video, audio, title } = $derived(project.recipe);
  const options = $derived(VIDEO_CODECS[codec]);
  const videoCodecs = $derived(
    optionsOf(VIDEO_LABELS).map(({ value, label }) =>
      available.includes(value) ? { value, label } : { value, label: `${label}: not in this one`, disabled: true },
    ),
  );

  /** A quality, a bitrate and a size each take the place of the others. */
  function setVideo(changes: Video, gesture?: Gesture) {
    const rivals = changes.crf !== undefined ? { bitrate: undefined } : changes.bitrate ? { crf: undefined } : {};
    const size = changes.bitrate ? undefined : project.recipe.size;
    project.edit({ video: unlessEmpty({ ...video, codec, ...rivals, ...changes }), size }, gesture);
  }

  const setAudio = (changes: Recipe['audio'], gesture?: Gesture) =>
    project.edit({ audio: unlessEmpty({ ...audio, ...changes }) }, gesture);
</script>

{#snippet box(label: string, key: 'crf' | 'bitrate' | 'maxrate' | 'keyint', syntax: Syntax<number>, usual: string)}
  <Labelled {label}>
    <ValueField
      bare
      inputmode="decimal"
      placeholder={usual}
      {label}
      {syntax}
      value={video?.[key]}
      onchange={(to, gesture) => setVideo({ [key]: to }, gesture)}
    />
  </Labelled>
{/snippet}

{#snippet menu(label: string, key: 'bits' | 'tune' | 'profile' | 'level', usual: string, unit = '')}
  {@const own = key === 'level' && video?.level ? Number(video.level) : video?.[key]}
  {@const choices = (options[key] ?? []).map((value) => ({ value, label: PROFILE_LABELS[value] ?? value + unit }))}
  {#if choices.length > 0}
    <Labelled {label}>
      <Select
        aria-label={label}
        options={[{ value: undefined, label: usual }, ...choices]}
        bind:value={() => own, (to) => setVideo({ [key]: to })}
      />
    </Labelled>
  {/if}
{/snippet}

<div class="grid">
  {#if project.hasPictures}
    <Labelled label="Container" columns={2}>
      <Select aria-label="Container" options={optionsOf(CONTAINER_LABELS)} bind:value={container} />
    </Labelled>
  {/if}
  {#if container !== 'y4m'}
    <Labelled label="Title" columns={3}>
      <input
        aria-label="Title"
        maxlength="1000"
        placeholder="As in the source"
        bind:value={() => title ?? '', (text) => project.edit({ title: text || undefined }, 'title')}
      />
    </Labelled>
  {/if}
</div>
{#if container !== 'y4m'}
  {#if project.hasPictures}
    <div class="grid">
      <Labelled label="Video" columns={2}>
        <Select
          aria-label="Video"
          options={videoCodecs}
          bind:value={() => codec, (to) => project.edit({ video: { codec: to } })}
        />
      </Labelled>
      {#if options.crf}
        {@render box('Quality (CRF)', 'crf', number({ min: 0, max: options.crf.max }), String(options.crf.default))}
      {/if}
      {#if options.preset}
        {@const usual = options.preset.default}
        <Labelled label="Speed">
          <Select
            aria-label="Speed"
            options={PRESETS.map((value) => ({ value, label: value }))}
            bind:value={() => video?.preset ?? usual, (to) => setVideo({ preset: to })}
          />
        </Labelled>
      {/if}
      {@render menu('Tune', 'tune', 'None')}
      {@render menu('Depth', 'bits', 'Automatic', ' bits')}
      {@render menu('Profile', 'profile', 'Automatic')}
      {@render menu('Level', 'level', 'Automatic')}
      {#if options.bitrate}{@render box('Video kbit/s', 'bitrate', VIDEO_BITRATE, 'auto')}{/if}
      {#if options.maxrate}{@render box('Highest kbit/s', 'maxrate', VIDEO_BITRATE, 'no limit')}{/if}
      {#if options.keyint}{@render box('Keyframe distance', 'keyint', KEYINT, 'auto')}{/if}
      {#if options.params}
        <Labelled label="Encoder options" columns={4}>
          <ValueField
            bare
            lazy
            label="Encoder options"
            placeholder="such as ref=4:aq-mode=3"
            maxlength={1000}
            syntax={PARAMS}
            value={video?.params}
            onchange={(params) => setVideo({ params })}
          />
        </Labelled>
      {/if}
    </div>
    {#if options.crf}
      <p class="hint">A lower CRF gives a better picture and a larger file. A slower speed gives a smaller file.</p>
    {/if}
    {#if options.ranges && options.crf && project.video}
      <QualityRanges
        ranges={video?.ranges ?? []}
        usual={video?.crf ?? options.crf.default}
        onchange={(ranges, gesture) => setVideo({ ranges: ranges.length > 0 ? ranges : undefined }, gesture)}
      />
    {/if}
  {/if}
  <div class="grid">
    <Labelled label="Audio" columns={2}>
      <Select
        aria-label="Audio"
        options={optionsOf(AUDIO_LABELS)}
        bind:value={() => audio?.codec ?? 'copy', (to) => project.edit({ audio: { codec: to } })}
      />
    </Labelled>
    {#if audio?.codec && LOSSY_AUDIO.includes(audio.codec)}
      <Labelled label="Audio kbit/s">
        <ValueField
          bare
          inputmode="decimal"
          placeholder="auto"
          label="Audio kbit/s"
          syntax={AUDIO_BITRATE}
          value={audio.bitrate}
          onchange={(bitrate, gesture) => setAudio({ bitrate }, gesture)}
        />
      </Labelled>
    {/if}
  </div>
{/if}

<style>
  .grid {
    display: grid;
    grid-template-columns: repeat(5, minmax(0, 1fr));
    gap: var(--space-2);
  }

  @media (width < 560px) {
    .grid {
      grid-template-columns: 1fr 1fr;
    }
  }
</style>
