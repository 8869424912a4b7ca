<script lang="ts">
  import Film from '@lucide/svelte/icons/film';
  import { formatBytes } from '../../platform/bytes.ts';
  import { reopen } from '../state/intake.ts';
  import { deleteProject, listProjects, type StoredProject } from '../state/store.ts';
  import DeleteButton from '../ui/DeleteButton.svelte';
  import FileName from '../ui/FileName.svelte';
  import { countOf } from '../ui/format.ts';

  const MOST_SHOWN = 6;
  const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  let projects = $state.raw<StoredProject[]>([]);

  const refresh = async () => (projects = (await listProjects()).slice(0, MOST_SHOWN));
  void refresh();

  function describe({ files, recipe, workspace }: StoredProject): string {
    const chapter = recipe.editions?.at(0)?.chapters ?? recipe.chapters;
    const counts = Object.entries({ step: recipe.steps, range: recipe.trims, chapter, 'more file': files.slice(1) });
    const listed = counts.flatMap(([noun, list]) => (list?.length ? countOf(list.length, noun) : []));
    return [formatBytes(files[0].size), workspace && `from ${workspace}`, ...listed].filter(Boolean).join(' · ');
  }
</script>

{#if projects.length > 0}
  <section class="stack" aria-labelledby="recent">
    <h3 id="recent" class="soft">Recent projects</h3>
    <ul>
      {#each projects as stored (stored.key)}
        <li class="row">
          <button class="entry row grow" onclick={() => reopen(stored)}>
            <Film size={15} class="soft" aria-hidden="true" />
            <FileName name={stored.inputs[0]} />
            <span class="hint grow one-line">{describe(stored)}</span>
            <span class="hint one-line">{dates.format(stored.saved)}</span>
          </button>
          <DeleteButton
            label="Forget {stored.inputs[0]}"
            confirmation="Forget the edits"
            ondelete={() => deleteProject(stored.key).then(refresh)}
          />
        </li>
      {/each}
    </ul>
  </section>
{/if}

<style>
  section {
    gap: var(--space-1);
    margin-top: var(--space-2);
    text-align: start;
  }

  h3 {
    padding-left: var(--space-2);
    font-weight: 500;
  }

  li {
    gap: var(--space-1);
  }
</style>
