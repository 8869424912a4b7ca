<script lang="ts">
  const { keys = [] }: { keys?: readonly string[] } = $props();

  const NAMES: Record<string, string> = {
    Mod: /Mac|iPad/.test(navigator.userAgent) ? '⌘' : 'Ctrl',
    ArrowLeft: '←',
    ArrowRight: '→',
    ArrowUp: '↑',
    ArrowDown: '↓',
    PageUp: 'Page Up',
    PageDown: 'Page Down',
  };
</script>

<span class="row">
  <!-- A plus at the very end is the key itself. -->
  {#each keys.at(0)?.split(/\+(?=.)/) ?? [] as key (key)}<kbd>{NAMES[key] ?? key}</kbd>{/each}
</span>

<style>
  span {
    flex: none;
    gap: 3px;
  }
</style>
