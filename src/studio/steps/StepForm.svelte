<!-- @component A step's form, generated from its filter's declaration. -->
<script lang="ts">
  import { turnsOf } from '../../engine/framing.ts';
  import type { FilterDescription } from '../../engine/define-filter.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import Notice from '../ui/Notice.svelte';
  import { useChain } from './chain.ts';
  import CropTools from './CropTools.svelte';
  import Field from './Field.svelte';
  import { blames, type Parameter, requestFor } from './fields.ts';
  import GreyButton from './GreyButton.svelte';
  import ShaderControls from './ShaderControls.svelte';
  import { asShown, hasSides, turnParams } from './sides.ts';

  const { step, filter, error }: { step: number; filter: FilterDescription; error?: string } = $props();
  const chain = useChain();
  let attended = $state.raw<Parameter>();

  const input = $derived(preview.graph?.steps[preview.graph.steps[step]?.input ?? -1]?.clip ?? openVideo().clip);
  const turns = $derived(hasSides(filter.params) ? turnsOf(input) : 0);
  const params = $derived(
    turnParams(filter.params, turns).filter(({ noEffect, kind }) => !noEffect && kind !== 'sound'),
  );
  const clips = $derived(params.filter(({ kind }) => kind === 'clip'));
  // Which clip a step works on matters little, unless it mixes several.
  const mixes = $derived(clips.some((clip, index) => (clip.list && !clip.advanced) || (index > 0 && clip.required)));
  const isAdvanced = (param: Parameter) => (param === clips[0] ? !mixes : Boolean(param.advanced));
  const advanced = $derived(params.filter(isAdvanced));
  const changed = $derived(advanced.filter(({ name }) => chain.steps[step]?.args?.[name] !== undefined).length);
</script>

{#snippet fields(shown: readonly Parameter[])}
  {#each shown as param (param)}
    <Field
      {step}
      {param}
      main={param === clips[0]}
      invalid={blames(error, param)}
      onattend={() => (attended = param)}
    />
  {/each}
{/snippet}

{#if filter.id === 'std.Crop'}<CropTools {step} />{/if}
{#if filter.id === 'reweave.Colour'}<GreyButton {step} />{/if}
{@render fields(params.filter((param) => !isAdvanced(param)))}
{#if filter.id === 'placebo.Shader'}<ShaderControls {step} {error} onattend={(param) => (attended = param)} />{/if}
{#if advanced.length > 0}
  <details>
    <summary>Advanced{changed > 0 ? ` (${changed} changed)` : ''}</summary>
    <div class="stack">{@render fields(advanced)}</div>
  </details>
{/if}
<div class="foot">
  {#if error}
    <Notice kind="error">{requestFor(error, params) ?? asShown(error, turns)}</Notice>
  {:else}
    <p class="hint">
      {#if attended}<code>{attended.name}</code>: {attended.doc}{:else}{filter.summary}{/if}
    </p>
  {/if}
</div>

<style>
  details div {
    padding-top: var(--space-1);
  }

  /* It keeps in sight beside a long form. */
  .foot {
    position: sticky;
    bottom: 0;
    padding-block: 6px;
    border-top: 1px solid var(--line);
    background: var(--raised);
  }
</style>
