<!-- @component The project's files besides the main one, in short. Tracks has the whole list. -->
<script lang="ts">
  import CornerDownRight from '@lucide/svelte/icons/corner-down-right';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import X from '@lucide/svelte/icons/x';
  import { neededNames, withoutFiles } from '../state/inputs.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import FileName from '../ui/FileName.svelte';

  const names = $derived([...new Set(neededNames(project.draft).slice(1))]);

  const remove = (name: string) =>
    opening.queue((signal) => opening.change((draft) => withoutFiles(draft, [name]), signal));
</script>

{#if names.length > 0}
  <ul aria-label="Added files">
    {#each names as name (name)}
      <li class="row">
        {#if project.recipe.append?.includes(name)}
          <CornerDownRight size={13} color="var(--accent)" role="img" aria-label="Joined" />
        {:else}
          <Paperclip size={13} class="soft" aria-hidden="true" />
        {/if}
        <span class="grow"><FileName {name} /></span>
        <Button icon={X} label="Remove {name}" onclick={() => remove(name)} />
      </li>
    {/each}
  </ul>
{/if}

<style>
  ul {
    max-height: 140px;
    margin-right: -6px;
    overflow-y: auto;
  }
</style>
