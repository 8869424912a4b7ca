<script lang="ts">
  import ChevronUp from '@lucide/svelte/icons/chevron-up';
  import CornerDownRight from '@lucide/svelte/icons/corner-down-right';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { formatBytes } from '../../platform/bytes.ts';
  import type { Draft } from '../services/types.ts';
  import { withEarlier, withLeader, withoutFiles } from '../state/inputs.ts';
  import { openFiles } from '../state/intake.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { type Input, project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import FileName from '../ui/FileName.svelte';
  import { countOf, formatTime } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import Select from '../ui/Select.svelte';
  import ValueField from '../ui/ValueField.svelte';

  const MOST_WARNINGS = 3;

  const inputs = $derived(project.sequences.flat());
  const ownTitle = $derived(inputs.find(({ media }) => media.info.title)?.media.info.title);

  function summary({ name, media }: Input): string {
    const length = media.info.duration && formatTime(media.info.duration / 1e9).slice(0, -4);
    const holds = media.tracks.length > 0 ? countOf(media.tracks.length, 'track') : media.format;
    return `${length || holds} · ${formatBytes(project.fileNamed(name)?.size ?? 0)}`;
  }

  const kindOf = ({ media }: Input) =>
    ['video', 'audio', 'subtitles'].find((kind) => media.tracks.some(({ type }) => type === kind));

  /** A video can go on from a video, sound from sound, and subtitles from subtitles. */
  const leadersFor = (input: Input) =>
    project.sequences
      .map(([leader]) => leader)
      .filter((leader) => leader !== input && kindOf(input) !== undefined && kindOf(leader) === kindOf(input));

  const change = (edit: (draft: Draft) => Draft) => opening.queue((signal) => opening.change(edit, signal));
</script>

<Panel title="Title">
  <ValueField
    bare
    label="Title of the file"
    placeholder="None"
    syntax={anyText}
    maxlength={1000}
    value={project.recipe.title ?? ownTitle}
    onchange={(title, gesture) => project.edit({ title: title ?? (ownTitle && '') }, gesture)}
  />
</Panel>

<Panel title="Files">
  <ul class="stack" aria-label="Files">
    {#each project.sequences as sequence (sequence[0].name)}
      {#each sequence as input, position (input.name)}
        {@const { name } = input}
        {@const leaders = leadersFor(input)}
        <li class="stack">
          <div class="row head">
            {#if position > 0}<CornerDownRight size={15} color="var(--accent)" aria-hidden="true" />{/if}
            <div class="grow">
              <p class="name"><FileName {name} /></p>
              <p class="hint one-line">{summary(input)}</p>
            </div>
            {#if position > 0}
              <Button
                icon={ChevronUp}
                label="Play {name} earlier"
                onclick={() => change((draft) => withEarlier(draft, name))}
              />
            {/if}
            {#if inputs.length > 1}
              <Button icon={X} label="Remove {name}" onclick={() => change((draft) => withoutFiles(draft, [name]))} />
            {/if}
          </div>
          {#if leaders.length > 0}
            <!-- A change that fails leaves the menu showing what is true. -->
            {#key opening.task.error}
              <Select
                aria-label="When {name} plays"
                options={[
                  { value: undefined, label: 'Plays from the start' },
                  ...leaders.map((leader) => ({ value: leader.name, label: `Append to ${leader.name}` })),
                ]}
                bind:value={
                  () => (position > 0 ? sequence[0].name : undefined),
                  (leader) => change((draft) => withLeader(draft, name, leader))
                }
              />
            {/key}
          {/if}
          {#each input.media.warnings.slice(0, MOST_WARNINGS) as warning, index (index)}
            <Notice kind="warning">{warning}</Notice>
          {/each}
        </li>
      {/each}
    {/each}
  </ul>
  <Button icon={Plus} onclick={() => openFiles(undefined, 'add')}>Add files</Button>
</Panel>

<style>
  ul {
    grid-template-columns: repeat(auto-fill, minmax(min(230px, 100%), 1fr));
  }

  li {
    gap: var(--space-1);
    padding: 6px var(--space-1) 6px 10px;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--raised);

    > :global(select) {
      margin: 0 6px 4px 0;
    }
  }

  .head {
    gap: var(--space-1);
  }

  .name {
    font-weight: 500;
  }
</style>
