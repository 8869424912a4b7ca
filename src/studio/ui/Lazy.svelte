<!-- @component Shows a component once its code has loaded. -->
<script lang="ts">
  import type { Component } from 'svelte';
  import { explain } from '../state/task.svelte.ts';
  import Button from './Button.svelte';
  import Notice from './Notice.svelte';

  const { load }: { load: () => Promise<{ default: Component }> } = $props();
</script>

{#snippet failure(message: string, remedy: string, onclick: () => void)}
  <div>
    <Notice kind="error">
      {message}
      {#snippet actions()}<Button {onclick}>{remedy}</Button>{/snippet}
    </Notice>
  </div>
{/snippet}

{#await load() then { default: Loaded }}
  <svelte:boundary>
    <Loaded />
    {#snippet failed(error, reset)}{@render failure(explain(error), 'Try again', reset)}{/snippet}
  </svelte:boundary>
{:catch}
  {@render failure('This part of the studio could not be loaded. Your work is saved.', 'Reload', () =>
    location.reload(),
  )}
{/await}

<style>
  div {
    position: fixed;
    top: 30%;
    left: 50%;
    z-index: 5;
    translate: -50%;
  }
</style>
