<!-- @component The parameters of the filter that the cursor is in. -->
<script lang="ts">
  import { type Described, typeOf } from '../../script/reference.ts';
  import { type Call, paramsOf } from './call-at.ts';

  const { call }: { call: Call } = $props();
  const { filter } = $derived(call);

  function facts(param: Described['params'][number]): string {
    const { min, max, unit, required, default: value } = param;
    const range = max !== undefined && min !== undefined ? `${min} to ${max}` : min !== undefined && `from ${min}`;
    const given = value === undefined ? required && 'required' : `default ${JSON.stringify(value)}`;
    return [typeOf(param), range, unit, given].filter(Boolean).join(', ');
  }
</script>

<p><code><b>{filter.id}</b></code> <span class="soft">{filter.summary}</span></p>
<dl>
  {#each paramsOf(call) as param (param.name)}
    {@const current = param.name === call.param}
    <div class={{ current }} {@attach current && ((row) => row.scrollIntoView({ block: 'nearest' }))}>
      <dt><code>{param.name}</code></dt>
      <dd>{param.doc} <span class="hint">{facts(param)}</span></dd>
    </div>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: max-content minmax(0, 1fr);
    margin: var(--space-1) -6px 0;
  }

  div {
    display: grid;
    grid-column: span 2;
    grid-template-columns: subgrid;
    gap: var(--space-3);
    padding: 2px 6px;
    border-radius: var(--radius);
  }

  .current {
    background: var(--accent-wash);
  }
</style>
