<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Replace from '@lucide/svelte/icons/replace';
  import { anyText, frameDuration, ratio, sync } from '../../dialects/mkvmerge/options/syntax.ts';
  import { TRACK_OPTIONS, type TrackOptions } from '../../dialects/mkvmerge/options/track-options.ts';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import { spokenLanguage } from '../ui/languages.ts';
  import Panel from '../ui/Panel.svelte';
  import { delay } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';
  import { desk } from './desk.svelte.ts';
  import { type DraftTrack, factsOf, headerOf, keyOf, sourceOf } from './draft.ts';
  import EncodingMenu from './EncodingMenu.svelte';
  import ExtractDialog from './ExtractDialog.svelte';
  import { replaceFromFile } from './read-files.ts';
  import { FLAG_NAMES, FLAGS, hasFlag, KIND_NAMES } from './words.ts';

  const { track }: { track: DraftTrack } = $props();

  const source = $derived(sourceOf(desk.draft, track.source).facts);
  const original = $derived(factsOf(desk.draft, track));
  const header = $derived(headerOf(desk.draft, track));
  const { options } = $derived(track);
  const timing = $derived(options.sync ?? { delay: 0, factor: 1 });
  let extracting = $state(false);

  const set = (change: TrackOptions) =>
    desk.editTrack(keyOf(track), (each) => Object.assign(each.options, change), Object.keys(change).join());

  function setSync(change: Partial<typeof timing>) {
    const next = { ...timing, ...change };
    set({ sync: sync.format(next) === '0' ? undefined : next });
  }
</script>

<Panel title="{KIND_NAMES[header.type]}: {original.codec}">
  <ValueField label="Name" syntax={anyText} value={header.name} onchange={(name = '') => set({ name })} />
  <ValueField
    label="Language"
    placeholder="Not set"
    syntax={spokenLanguage}
    value={header.language}
    onchange={(language = 'und') => set({ language })}
  />
  <ValueField
    label="Delay"
    placeholder="0"
    syntax={delay}
    value={timing.delay || undefined}
    onchange={(delay = 0) => setSync({ delay })}
  >
    <span class="soft">ms</span>
  </ValueField>
  <ValueField
    label="Stretch by"
    placeholder="1, or as in 25/24"
    syntax={ratio}
    value={timing.factor === 1 ? undefined : timing.factor}
    onchange={(factor = 1) => setSync({ factor })}
  />
  <div class="row">
    <Button icon={Download} onclick={() => (extracting = true)}>Extract</Button>
    <Button icon={Replace} onclick={() => replaceFromFile(keyOf(track))}>Replace</Button>
  </div>
</Panel>

{#if source.encoding}
  <Panel title="Text encoding">
    <EncodingMenu file={track.source} encoding={source.encoding} />
    {#if source.sample}<blockquote dir="auto">{source.sample}</blockquote>{/if}
    {#if source.guessed}<p class="hint">This is a guess. If the lines above look wrong, choose another.</p>{/if}
  </Panel>
{/if}

{#if original.video}
  {@const { pixelWidth, pixelHeight, displayWidth = pixelWidth, displayHeight = pixelHeight, crop } = original.video}
  <Panel title="Picture">
    <ValueField
      label="Display size"
      placeholder="{displayWidth}x{displayHeight}"
      syntax={TRACK_OPTIONS.displaySize.syntax}
      value={options.displaySize}
      onchange={(displaySize) => set({ displaySize })}
    />
    <ValueField
      label="Cropping"
      placeholder={crop ? [crop.left, crop.top, crop.right, crop.bottom].join() : 'left,top,right,bottom'}
      syntax={TRACK_OPTIONS.cropping.syntax}
      value={options.cropping}
      onchange={(cropping) => set({ cropping })}
    />
    <ValueField
      label="Frame rate"
      placeholder="As it is, or as in 25fps"
      syntax={frameDuration}
      value={options.defaultDuration}
      onchange={(defaultDuration) => set({ defaultDuration })}
    />
    <ValueField
      label="Rotation"
      placeholder={String(original.video.rotation ?? 0)}
      syntax={TRACK_OPTIONS.rotation.syntax}
      value={options.rotation}
      onchange={(rotation) => set({ rotation })}
    >
      <span class="soft">° left</span>
    </ValueField>
  </Panel>
{/if}

<Panel title="Flags">
  <div class="flags stack">
    {#each FLAGS as flag (flag)}
      <Check label={FLAG_NAMES[flag]} checked={hasFlag(header, flag)} onchange={(on) => set({ [flag]: on })} />
    {/each}
  </div>
</Panel>

{#if extracting}<ExtractDialog {track} onclose={() => (extracting = false)} />{/if}

<style>
  blockquote {
    margin: 0;
    padding-left: var(--space-2);
    border-left: 2px solid var(--accent);
    overflow-wrap: anywhere;
    white-space: pre-line;
  }

  .flags {
    grid-template-columns: repeat(2, auto);
    gap: 6px;
  }
</style>
