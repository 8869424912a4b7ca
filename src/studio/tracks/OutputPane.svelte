<script lang="ts">
  import { toHex } from '../../matroska/bytes.ts';
  import { formatSplit, parseSplit, type Split } from '../../dialects/mkvmerge/options/split-syntax.ts';
  import type { Syntax } from '../../dialects/mkvmerge/options/syntax.ts';
  import { makesSeveralFiles } from '../../dialects/mkvmerge/plan.ts';
  import Check from '../ui/Check.svelte';
  import Panel from '../ui/Panel.svelte';
  import Select from '../ui/Select.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { desk } from './desk.svelte.ts';
  import type { Draft } from './draft.ts';
  import Pane from './Pane.svelte';
  import SegmentField from './SegmentField.svelte';

  /** Each mode starts from its example. */
  const MODES: { value?: Split['by']; label: string; field?: string; example?: string; help?: string }[] = [
    { label: 'Do not split' },
    { value: 'size', label: 'By size', field: 'Size', example: '700M', help: 'a size in K, M or G' },
    { value: 'duration', label: 'By length', field: 'Length', example: '00:30:00', help: 'a length of time' },
    {
      value: 'timestamps',
      label: 'At times',
      field: 'Times',
      example: '00:10:00,00:25:30',
      help: 'times, with commas between them',
    },
    {
      value: 'frames',
      label: 'At frames',
      field: 'Frames',
      example: '1000,5000',
      help: 'frame numbers from 1, with commas between them',
    },
    {
      value: 'chapters',
      label: 'Before chapters',
      field: 'Chapters',
      example: 'all',
      help: 'chapter numbers with commas between them, or “all”',
    },
    {
      value: 'parts',
      label: 'Keep parts, by time',
      field: 'Parts',
      example: '00:01:00-00:02:00,+00:05:00-',
      help: 'rising ranges of time, where + joins a range to the one before',
    },
    {
      value: 'parts-frames',
      label: 'Keep parts, by frame',
      field: 'Parts',
      example: '100-500,+900-',
      help: 'rising ranges of frames, where + joins a range to the one before',
    },
  ];

  const { output, sources } = $derived(desk.draft);
  const mode = $derived(MODES.find(({ value }) => value === output.split?.by) ?? MODES[0]);
  const syntax: Syntax<Split> = $derived({
    expected: `${mode.help}, as in ${mode.example}`,
    parse: (text) => parseSplit(mode.value ?? '', text),
    format: formatSplit,
  });
  const appends = $derived(sources.some(({ follows }) => follows));
  const sourceUid = $derived(sources.at(0)?.facts.info.uid);

  const set = (change: Draft['output'], gesture?: string) =>
    desk.edit((draft) => Object.assign(draft.output, change), gesture);
</script>

<Pane>
  <div class="cards">
    <div>
      <Panel title="Split">
        <Select
          aria-label="How to split"
          options={MODES.map((each) => ({ value: each, label: each.label }))}
          bind:value={() => mode, ({ value = '', example = '' }) => set({ split: parseSplit(value, example) })}
        />
        {#if mode.field}
          <ValueField
            label={mode.field}
            {syntax}
            value={output.split}
            onchange={(split) => split && set({ split }, 'split')}
          />
          <p class="hint">Give {mode.help}. Each cut falls on the next keyframe, as nothing is encoded again.</p>
        {/if}
        {#if makesSeveralFiles(output)}
          <Check
            label="Link the files, so that players go on to the next"
            checked={output.link}
            onchange={(link) => set({ link })}
          />
        {/if}
      </Panel>
    </div>
    <div>
      <Panel title="Link">
        <p class="hint">A player that follows links plays linked files in one folder as one film.</p>
        <SegmentField
          label="Previous file"
          value={output.previousUid}
          onchange={(previousUid) => set({ previousUid })}
        />
        <SegmentField label="Next file" value={output.nextUid} onchange={(nextUid) => set({ nextUid })} />
        {#if sourceUid && !output.split && !appends}
          <Check
            label="Keep the source’s UID, so that links to it still work"
            checked={output.segmentUids !== undefined}
            onchange={(on) => set({ segmentUids: on ? [toHex(sourceUid)] : undefined })}
          />
        {/if}
      </Panel>
    </div>
    <div>
      <Panel title="Append">
        {#if appends}
          <Check
            label="Start a chapter with each file"
            checked={output.generateChapters !== undefined}
            onchange={(on) => set({ generateChapters: on ? 'when-appending' : undefined })}
          />
          <Check
            label="Join each track without a gap, for parts of one recording"
            checked={output.appendMode === 'track'}
            onchange={(on) => set({ appendMode: on ? 'track' : undefined })}
          />
        {:else}
          <p class="hint">
            To join files end to end, add them all, then choose “Append to” under each in the list of files.
          </p>
        {/if}
      </Panel>
    </div>
  </div>
</Pane>

<style>
  .cards {
    display: grid;
    gap: var(--space-3);
    width: min(600px, 100%);
    margin: var(--space-3) auto;

    > div {
      padding: var(--space-1);
      border: 1px solid var(--line);
      border-radius: var(--radius-large);
      background: var(--panel);
    }
  }
</style>
