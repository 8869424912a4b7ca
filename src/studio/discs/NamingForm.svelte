<script lang="ts">
  import type { Naming } from '../../dialects/media-json/choice.ts';
  import { outputOf } from '../../dialects/media-json/naming.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import Button from '../ui/Button.svelte';
  import Segmented from '../ui/Segmented.svelte';
  import { number } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';
  import { type DraftTitle, inRole, type Role, roleOf } from './draft.ts';

  interface Props {
    title: DraftTitle;
    onchange: (naming: Naming) => void;
    /** Makes the ticked titles after this one its next episodes. */
    onnumber?: () => void;
  }

  const { title, onchange, onnumber }: Props = $props();
  const id = $props.id();
  const ROLES: { value: Role; label: string }[] = [
    { value: 'film', label: 'Film' },
    { value: 'episode', label: 'Episode' },
    { value: 'extra', label: 'Extra' },
  ];
  /** The folders that media servers look for. */
  const EXTRA_TYPES = [
    'extras',
    'behind the scenes',
    'deleted scenes',
    'featurettes',
    'interviews',
    'shorts',
    'trailers',
  ];
  const count = number({ whole: true, min: 0, max: 9999 });

  const { naming } = $derived(title);
  const role = $derived(roleOf(naming));
  const set = (change: Naming) => onchange({ ...naming, ...change });
</script>

<div class="row">
  <Segmented label="What it is" options={ROLES} bind:value={() => role, (next) => onchange(inRole(title, next))} />
  {#if role === 'episode' && onnumber}<Button onclick={onnumber}>Number the titles after it</Button>{/if}
</div>

<div class="fields">
  <ValueField
    label={role === 'episode' ? 'Series' : 'Film'}
    placeholder={title.disc.label}
    syntax={anyText}
    value={naming.name}
    onchange={(name) => set({ name })}
  />
  <ValueField label="Year" syntax={count} value={naming.year} onchange={(year) => set({ year })} />
  {#if role === 'extra'}
    <ValueField
      label="Extra's name"
      syntax={anyText}
      required
      value={naming.extra}
      onchange={(extra) => set({ extra })}
    />
    <ValueField
      label="Kind"
      placeholder="extras"
      list={id}
      syntax={anyText}
      value={naming.type}
      onchange={(type) => set({ type })}
    />
  {/if}
  {#if role !== 'film'}
    <ValueField label="Season" syntax={count} value={naming.season} onchange={(season) => set({ season })} />
  {/if}
  {#if role === 'episode'}
    <ValueField
      label="Number"
      syntax={count}
      required
      value={naming.episode}
      onchange={(episode) => set({ episode })}
    />
    <ValueField label="Episode title" syntax={anyText} value={naming.title} onchange={(text) => set({ title: text })} />
  {:else if role === 'film'}
    <ValueField
      label="Version"
      placeholder="Such as Director's cut"
      syntax={anyText}
      value={naming.version}
      onchange={(version) => set({ version })}
    />
  {/if}
  <ValueField
    label="In folder"
    placeholder="Such as Films"
    syntax={anyText}
    value={naming.path}
    onchange={(path) => set({ path })}
  />
</div>
<datalist {id}>
  {#each EXTRA_TYPES as type (type)}<option value={type}></option>{/each}
</datalist>

<p class="hint">Saved as <output>{outputOf({ ...naming, name: naming.name || title.disc.label })}</output></p>

<style>
  .fields {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: var(--space-2) var(--space-4);
  }

  output {
    color: var(--text);
    overflow-wrap: anywhere;
  }
</style>
