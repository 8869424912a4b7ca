<script lang="ts">
  import { allCommands } from '../state/commands.svelte.ts';
  import { closeDialog } from '../state/place.svelte.ts';
  import Dialog from '../ui/Dialog.svelte';
  import Keys from './Keys.svelte';

  const groups = $derived(
    Map.groupBy(
      allCommands().filter(({ keys }) => keys),
      ({ group }) => group,
    ),
  );
</script>

<Dialog title="Keys" width={groups.size > 1 ? 940 : 380} onclose={closeDialog}>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (It scrolls, which keys must be able to do.) -->
  <div class="groups" tabindex="0" role="group" aria-label="Keys by subject">
    {#each groups as [group, commands] (group)}
      <section>
        <h3>{group}</h3>
        <dl>
          {#each commands as command (command)}
            <div class="row">
              <dt class="grow soft">{command.title}</dt>
              <dd><Keys keys={command.keys} /></dd>
            </div>
          {/each}
        </dl>
      </section>
    {/each}
  </div>
  {#snippet footer()}
    <p class="hint grow">Reweave is free software, under the GNU GPL version 3 or later.</p>
  {/snippet}
</Dialog>

<style>
  .groups {
    columns: 250px;
    column-gap: 36px;
    outline: 0;
  }

  section {
    padding-bottom: var(--space-3);
    break-inside: avoid;
  }

  .row {
    min-height: 24px;
  }
</style>
