<!-- @component Says which of a recipe's plugins and filters this browser lacks. -->
<script lang="ts">
  import type { Recipe } from '../../project/schema.ts';
  import { service } from '../state/engine.ts';
  import { plugins } from '../state/plugins.svelte.ts';
  import { catalogue, describeFilter } from '../steps/catalogue.svelte.ts';
  import Notice from '../ui/Notice.svelte';

  const { recipe }: { recipe: Recipe } = $props();
  const unknown = $derived(catalogue().length > 0 && recipe.steps?.find(({ filter }) => !describeFilter(filter)));

  async function lacks(needed: Record<string, string> = {}): Promise<string[]> {
    void plugins.edition;
    const { plugins: installed } = await service('scripts').plugins();
    return Object.entries(needed).flatMap(([name, version]) => {
      const own = installed.find((each) => each.name === name);
      if (!own) return `It needs the plugin ${name} ${version}. Drop that plugin’s .tgz file on the studio.`;
      return own.version === version ? [] : `It was made with ${name} ${version}, and you have ${own.version}.`;
    });
  }
</script>

{#await lacks(recipe.plugins) then sentences}
  {#each sentences as sentence (sentence)}
    <Notice kind="warning">{sentence}</Notice>
  {:else}
    {#if unknown}<Notice kind="warning">This version of Reweave has no filter called “{unknown.filter}”.</Notice>{/if}
  {/each}
{/await}
