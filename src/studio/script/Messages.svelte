<script lang="ts">
  import type { LogEntry } from '../../script/protocol.ts';

  const { entries, ongo }: { entries: readonly LogEntry[]; ongo: (line: number) => void } = $props();
</script>

<ol>
  {#each entries as { level, line, text }, index (index)}
    <li class={level}>
      {#if line === undefined}<span></span>{:else}<button class="hint" onclick={() => ongo(line)}>
          Line {line}
        </button>{/if}
      <code>{text}</code>
    </li>
  {/each}
</ol>

<style>
  li {
    display: grid;
    grid-template-columns: 56px minmax(0, 1fr);
    align-items: baseline;
  }

  button {
    min-height: 24px;
    text-align: start;

    &:hover {
      text-decoration: underline;
    }
  }

  code {
    overflow-wrap: anywhere;
    white-space: pre-wrap;
  }

  .warning {
    color: var(--warning);
  }

  .error {
    color: var(--danger);
  }
</style>
