<script lang="ts">
  import AlignStart from '@lucide/svelte/icons/align-start-vertical';
  import Copy from '@lucide/svelte/icons/copy';
  import Download from '@lucide/svelte/icons/download';
  import Replace from '@lucide/svelte/icons/replace';
  import X from '@lucide/svelte/icons/x';
  import { anyText, frameDuration, ratio } from '../../dialects/mkvmerge/options/syntax.ts';
  import { TRACK_OPTIONS } from '../../dialects/mkvmerge/options/track-options.ts';
  import { listed } from '../../platform/words.ts';
  import LineUpDialog from '../sound/LineUpDialog.svelte';
  import { listening } from '../sound/listening.svelte.ts';
  import { unlessEmpty } from '../state/inputs.ts';
  import { type Gesture, project } from '../state/project.svelte.ts';
  import BurnChoice from '../subtitles/BurnChoice.svelte';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import { spokenLanguage } from '../ui/languages.ts';
  import Panel from '../ui/Panel.svelte';
  import { delay } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';
  import { changeTrack, setRows, trackRows } from './edit-tracks.ts';
  import EncodingMenu from './EncodingMenu.svelte';
  import { replaceFromFile, selection } from './errands.svelte.ts';
  import ExtractDialog from './ExtractDialog.svelte';
  import type { Row, Settings } from './rows.ts';
  import SoundCodec from './SoundCodec.svelte';
  import { FLAG_NAMES, FLAGS, hasFlag, KIND_NAMES } from './words.ts';

  const { row }: { row: Row } = $props();

  const { header, settings, track: original, input, gaps } = $derived(row);
  const { media } = $derived(input);
  const isListedTwice = $derived(trackRows().filter((each) => each.track === original).length > 1);
  let extracting = $state(false);
  let liningUp = $state(false);

  const set = (changes: Settings, gesture?: Gesture) => changeTrack(row, changes, gesture);

  /** The second use is for an encode beside the copy or the other way round, or for a track beside the burn. */
  function listAgain() {
    const rows = trackRows();
    const place = rows.findLastIndex((each) => each.track === original) + 1;
    const isCopied = (settings.audio?.codec ?? project.recipe.audio?.codec ?? 'copy') === 'copy';
    const other: Settings =
      header.type === 'audio' ? { audio: { codec: isCopied ? 'aac' : 'copy' } } : { burn: undefined };
    setRows(rows.toSpliced(place, 0, { ...row, kept: true, settings: { ...settings, default: false, ...other } }));
    selection.key = trackRows()[place].key;
  }

  function recode(charset: string) {
    const { inputs } = project.recipe;
    project.edit({ inputs: unlessEmpty({ ...inputs, [input.name]: { ...inputs?.[input.name], charset } }) });
  }
</script>

<Panel title="{KIND_NAMES[header.type]}: {original.codec}">
  <ValueField
    label="Name"
    syntax={anyText}
    maxlength={1000}
    value={header.name}
    onchange={(name = '', gesture) => set({ name }, gesture)}
  />
  <ValueField
    label="Language"
    placeholder="Not set"
    syntax={spokenLanguage}
    value={header.language}
    onchange={(language = 'und', gesture) => set({ language }, gesture)}
  />
  <ValueField
    label="Delay"
    placeholder="0"
    syntax={delay}
    value={settings.delay}
    onchange={(to, gesture) => set({ delay: to || undefined }, gesture)}
  >
    <span class="soft">ms</span>
  </ValueField>
  <ValueField
    lazy
    label="Stretch by"
    placeholder="1, or as in 25/24"
    syntax={ratio}
    value={settings.stretch}
    onchange={(to, gesture) => set({ stretch: to === 1 ? undefined : to }, gesture)}
  />
  {#if header.type === 'audio'}<SoundCodec {row} />{/if}
  {#if header.type === 'subtitles' && project.video}<BurnChoice {row} />{/if}
  {#if gaps.length > 0}
    <p class="hint">
      It is {header.type === 'audio' ? 'silent' : 'empty'} during {listed(gaps)}, for want of a track like it.
    </p>
  {/if}
  <div class="row actions">
    {#if original.extensions.length > 0}<Button icon={Download} onclick={() => (extracting = true)}>
        Extract
      </Button>{/if}
    {#if header.type !== 'video'}<Button icon={Replace} onclick={() => replaceFromFile(row)}>Replace</Button>{/if}
    {#if header.type === 'audio'}
      <Button icon={Copy} title="Lists this track a second time, with a codec of its own" onclick={listAgain}>
        Use twice
      </Button>
    {/if}
    {#if settings.burn && !isListedTwice}<Button icon={Copy} onclick={listAgain}>Keep as a track too</Button>{/if}
    {#if header.type === 'audio' && listening.rows.some(({ track }) => track !== original)}
      <Button icon={AlignStart} onclick={() => (liningUp = true)}>Line up with…</Button>
    {/if}
    {#if isListedTwice}
      <Button icon={X} onclick={() => setRows(trackRows().filter(({ key }) => key !== row.key))}>
        Remove this use
      </Button>
    {/if}
  </div>
</Panel>

{#if media.encoding}
  <Panel title="Text encoding">
    <EncodingMenu file={input.name} encoding={media.encoding} onchange={recode} />
    {#if media.sample}<blockquote dir="auto">{media.sample}</blockquote>{/if}
    {#if media.guessed}<p class="hint">This is a guess. If the lines above look wrong, choose another.</p>{/if}
  </Panel>
{/if}

{#if original.video}
  {@const { pixelWidth, pixelHeight, displayWidth = pixelWidth, displayHeight = pixelHeight, crop } = original.video}
  <Panel title="Picture">
    <ValueField
      label="Display size"
      placeholder="{displayWidth}x{displayHeight}"
      syntax={TRACK_OPTIONS.displaySize.syntax}
      value={settings.displaySize}
      onchange={(displaySize, gesture) => set({ displaySize }, gesture)}
    />
    <ValueField
      label="Cropping"
      placeholder={crop ? [crop.left, crop.top, crop.right, crop.bottom].join() : 'left,top,right,bottom'}
      syntax={TRACK_OPTIONS.cropping.syntax}
      value={settings.cropping}
      onchange={(cropping, gesture) => set({ cropping }, gesture)}
    />
    <ValueField
      lazy
      label="Frame rate"
      placeholder="As it is, or as in 25fps"
      syntax={frameDuration}
      value={settings.defaultDuration}
      onchange={(defaultDuration) => set({ defaultDuration })}
    />
    <ValueField
      label="Rotation"
      placeholder={String(original.video.rotation ?? 0)}
      syntax={TRACK_OPTIONS.rotation.syntax}
      value={settings.rotation}
      onchange={(rotation, gesture) => set({ rotation }, gesture)}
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

{#if liningUp}<LineUpDialog {row} onclose={() => (liningUp = false)} />{/if}
{#if extracting}<ExtractDialog {row} onclose={() => (extracting = false)} />{/if}

<style>
  blockquote {
    margin: 0;
    padding-left: var(--space-2);
    border-left: 2px solid var(--accent);
    overflow-wrap: anywhere;
    white-space: pre-line;
  }

  .actions {
    flex-wrap: wrap;
  }

  .flags {
    grid-template-columns: repeat(2, auto);
    gap: 6px;
  }
</style>
