<script lang="ts">
  import CornerDownRight from '@lucide/svelte/icons/corner-down-right';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { formatBytes } from '../../platform/bytes.ts';
  import Button from '../ui/Button.svelte';
  import { countOf, formatTime } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import Select from '../ui/Select.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { desk } from './desk.svelte.ts';
  import { type DraftSource, leadingSources, playOrder, removeSource, setFollows, titleOf } from './draft.ts';
  import { pickForDesk } from './read-files.ts';
  import ReadingStatus from './ReadingStatus.svelte';

  function summary({ name, facts }: DraftSource): string {
    const length = facts.info.duration && formatTime(facts.info.duration / 1e9).slice(0, -4);
    const file = desk.files.get(name);
    return [length || countOf(facts.tracks.length, 'track'), file ? formatBytes(file.size) : 'missing']
      .filter(Boolean)
      .join(' · ');
  }

  /** A file can go on from an earlier one whose first track is of the same codec. */
  function leadersFor({ name, facts, follows }: DraftSource): DraftSource[] {
    const fits = (other: DraftSource) =>
      other.name === follows || other.facts.tracks.at(0)?.codecId === facts.tracks.at(0)?.codecId;
    return leadingSources(desk.draft).filter((other) => other.name !== name && fits(other));
  }
</script>

<Panel title="Title">
  <ValueField
    bare
    label="Title of the file"
    placeholder="None"
    syntax={anyText}
    value={titleOf(desk.draft)}
    onchange={(title = '') => desk.edit(({ output }) => (output.title = title), 'title')}
  />
</Panel>

<Panel title="Files">
  {#snippet actions()}
    <Button kind="quiet" onclick={() => desk.clear()}>Clear</Button>
  {/snippet}
  <ul class="stack">
    {#each playOrder(desk.draft) as source (source.name)}
      {@const { name, follows } = source}
      {@const leaders = leadersFor(source)}
      <li class="stack">
        <div class="row">
          {#if follows}<CornerDownRight size={15} color="var(--accent)" aria-hidden="true" />{/if}
          <div class="grow">
            <p class="name one-line" title={name}>{name}</p>
            <p class="hint one-line">{summary(source)}</p>
          </div>
          <Button icon={X} label="Remove {name}" onclick={() => desk.edit((draft) => removeSource(draft, name))} />
        </div>
        {#if leaders.length > 0}
          <Select
            aria-label="When {name} plays"
            options={[
              { value: undefined, label: 'Plays from the start' },
              ...leaders.map((leader) => ({ value: leader.name, label: `Append to ${leader.name}` })),
            ]}
            bind:value={() => follows, (leader) => desk.edit((draft) => setFollows(draft, name, leader))}
          />
        {/if}
        {#each source.facts.warnings.slice(0, 3) as warning, index (index)}<Notice kind="warning">
            {warning}
          </Notice>{/each}
      </li>
    {/each}
  </ul>
  <Button icon={Plus} onclick={() => pickForDesk()}>Add files</Button>
  <ReadingStatus />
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

  .name {
    font-weight: 500;
  }
</style>
