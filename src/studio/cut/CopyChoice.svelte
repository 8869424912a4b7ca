<!-- @component Whether the video is cut smartly, copied from keyframe to keyframe, or encoded, and what that comes to. -->
<script lang="ts">
  import { changesPictures, cutsSmartly } from '../../project/settings.ts';
  import type { SmartSummary } from '../services/cut.ts';
  import { project } from '../state/project.svelte.ts';
  import { countOf } from '../ui/format.ts';

  const { smart }: { smart?: SmartSummary } = $props();

  const filtered = $derived(changesPictures(project.recipe));
  const copies = $derived(project.recipe.video?.codec === 'copy');
  const isSmart = $derived(cutsSmartly(project.recipe));
  const encoded = $derived(smart?.encoded.reduce((sum, [first, last]) => sum + last + 1 - first, 0));

  /** A size, or a file that plays anywhere, takes an encode. */
  const setSmart = (on: boolean) =>
    project.edit(on ? { video: { codec: 'smart' }, plays: undefined, size: undefined } : { video: { codec: 'x264' } });
</script>

<label class="row">
  <input type="checkbox" bind:checked={() => isSmart, setSmart} />
  Smart cut: exact, mostly copied
</label>
{#if smart?.obstacle}
  <p class="hint">{smart.obstacle}</p>
{:else if encoded}
  <p class="hint"><i></i>{countOf(encoded, 'frame')} to encode, marked under the timeline.</p>
{:else if smart}
  <p class="hint">Every frame is copied.</p>
{/if}
<label class="row">
  <input
    type="checkbox"
    disabled={filtered && !copies}
    bind:checked={() => copies, (copy) => project.edit({ video: copy ? { codec: 'copy' } : undefined })}
  />
  Copy without re-encoding
</label>
{#if filtered && !isSmart}
  <p class="hint">Video with restoration steps must be re-encoded.</p>
{:else if copies}
  <p class="hint">Quick and lossless, but cuts move out to keyframes. The added frames are hatched.</p>
{/if}

<style>
  i {
    display: inline-block;
    width: 12px;
    height: 6px;
    margin: 0 6px 1px 0;
    background: var(--warning);
  }
</style>
