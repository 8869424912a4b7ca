<script lang="ts">
  import { untrack } from 'svelte';
  import type { Choice } from '../../dialects/media-json/choice.ts';
  import type { DiscSurvey } from '../../batch/discs/discs.ts';
  import { titleFacts, titleName } from '../../batch/discs/words.ts';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import FileName from '../ui/FileName.svelte';
  import Notice from '../ui/Notice.svelte';
  import { choicesOf, draftOf, numberEpisodes, rename } from './draft.ts';
  import NamingForm from './NamingForm.svelte';
  import TrackTable from './TrackTable.svelte';
  import { roleWord } from './words.ts';

  interface Props {
    survey: DiscSurvey;
    /** Gets nothing if the choice is to stay as it was. */
    onclose: (choices?: Choice[]) => void;
  }

  const { survey, onclose }: Props = $props();
  const draft = $state(untrack(() => draftOf(survey).filter(({ disc }) => !disc.problem)));
  let everything = $state(false);
  let place = $state(
    Math.max(
      draft.findIndex(({ kept }) => kept),
      0,
    ),
  );

  const current = $derived(draft[place]);
  const listed = $derived([...draft.entries()].filter(([, { main, kept }]) => everything || main || kept));
  const hasNext = $derived(draft.slice(place + 1).some(({ kept }) => kept));

  const finish = () => onclose(choicesOf(draft, survey.choices));
</script>

<Dialog title="Titles and tracks" width={1120} onclose={finish}>
  <div class="columns">
    <ul class="titles" aria-label="Titles">
      {#each listed as [index, each], row (index)}
        {@const called = `${titleName(each.title.id)} of ${each.disc.name}`}
        {#if each.disc.path !== listed[row - 1]?.[1].disc.path}
          <li class="disc soft"><FileName name={each.disc.path || each.disc.name} /></li>
        {/if}
        <li class={['row', { selected: index === place }]}>
          <input type="checkbox" aria-label="Keep {called}" bind:checked={each.kept} onchange={() => (place = index)} />
          <div class="words grow">
            <button
              class="covering one-line"
              aria-label="Show {called}"
              aria-pressed={index === place}
              onclick={() => (place = index)}
            >
              {titleName(each.title.id)}
            </button>
            <span class="hint">{titleFacts(each.title)}</span>
          </div>
          {#if each.kept}<span class="hint">{roleWord(each.naming)}</span>{/if}
        </li>
      {/each}
    </ul>
    {#key place}
      <section class="stack" aria-label={titleName(current.title.id)}>
        {#if current.title.problem}<Notice kind="warning">{current.title.problem}</Notice>{/if}
        {#if !current.kept}<Notice>Tick this title in the list to export it.</Notice>{/if}
        <NamingForm
          title={current}
          onchange={(naming) => rename(draft, current, naming)}
          onnumber={hasNext ? () => numberEpisodes(draft, current) : undefined}
        />
        <TrackTable
          bind:title={draft[place]}
          others={listed.flatMap(([index, each]) => (index === place ? [] : [each]))}
        />
      </section>
    {/key}
  </div>
  {#snippet footer()}
    <div class="grow">
      <Check
        label="Also list short titles, repeats and single clips"
        checked={everything}
        onchange={(on) => (everything = on)}
      />
    </div>
    <Button onclick={() => onclose()}>Cancel</Button>
    <Button kind="primary" onclick={finish}>Done</Button>
  {/snippet}
</Dialog>

<style>
  .columns {
    display: grid;
    grid-template-columns: 250px minmax(0, 1fr);
    gap: var(--space-4);
    height: min(560px, 88dvh - 130px);

    > * {
      overflow-y: auto;
    }
  }

  .titles {
    padding: var(--space-1);
    border-radius: var(--radius);
    background: var(--ground);
  }

  li {
    padding: 3px var(--space-2);
    border-radius: var(--radius);
  }

  .disc {
    padding-top: var(--space-2);
    font-weight: 600;
  }

  .selected {
    background: var(--accent-wash);
  }

  .words {
    position: relative;
    display: grid;
  }

  section {
    gap: var(--space-3);
    padding: 2px;
  }

  @media (width < 900px) {
    .columns {
      height: min(820px, 88dvh - 130px);
      grid-template-rows: minmax(120px, 1fr) minmax(0, 2fr);
      grid-template-columns: minmax(0, 1fr);
    }
  }
</style>
