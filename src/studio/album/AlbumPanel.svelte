<!-- @component Parts a tape into its events, as files or as chapters. -->
<script lang="ts">
  import CalendarPlus from '@lucide/svelte/icons/calendar-plus';
  import { EVENT_GAP, isParting, type Parting, partingOf } from '../../project/settings.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import Panel from '../ui/Panel.svelte';
  import Select from '../ui/Select.svelte';
  import PartList from './PartList.svelte';

  const GAPS = new Map([
    [0, 'At every stop of the camera'],
    [EVENT_GAP, 'Where the date jumps 30 minutes'],
    [6 * 3600, 'Where the date jumps 6 hours'],
  ]);

  const { recipe } = $derived(project);
  /** The choice while it has no effect on the export, and so no place in the recipe. */
  let idle = $state<Parting>('dates');
  const by = $derived(partingOf(recipe) ?? idle);
  const gap = $derived(recipe.eventGap ?? EVENT_GAP);
  const ways = $derived<{ value: number | 'blanks'; label: string }[]>([
    ...[...new Set([...GAPS.keys(), gap])].map((value) => ({
      value,
      label: GAPS.get(value) ?? `Where the date jumps ${value} s`,
    })),
    { value: 'blanks', label: 'After each blank stretch' },
  ]);

  $effect(() => void (idle = by));

  function choose(way: number | 'blanks') {
    const { split, generateChapters: chapters, copies } = recipe;
    idle = way === 'blanks' ? way : 'dates';
    project.edit({
      eventGap: way === 'blanks' || way === EVENT_GAP ? undefined : way,
      split: isParting(split) ? idle : split,
      generateChapters: isParting(chapters?.every) ? { ...chapters, every: idle } : chapters,
      copies: copies?.map((copy) => (isParting(copy.split) ? { ...copy, split: idle } : copy)),
    });
  }

  function startHere() {
    const others = (recipe.events ?? []).filter(({ frame }) => frame !== playhead.frame);
    if (others.length === (recipe.events?.length ?? 0))
      project.edit({ events: [...others, { frame: playhead.frame }].sort((a, b) => a.frame - b.frame) });
  }
</script>

<Panel title="Album">
  {#snippet actions()}
    {#if by === 'dates'}<Button icon={CalendarPlus} label="Start a part at this frame" onclick={startHere} />{/if}
  {/snippet}
  <Select aria-label="Where a part starts" options={ways} bind:value={() => (by === 'blanks' ? by : gap), choose} />
  <Check
    label="A file for each part"
    checked={recipe.split === by}
    onchange={(on) => project.edit({ split: on ? by : undefined })}
  />
  <Check
    label="A chapter for each part"
    checked={recipe.generateChapters?.every === by}
    onchange={(on) => project.edit({ generateChapters: on ? { every: by } : undefined })}
  />
  <PartList split={by} />
</Panel>
