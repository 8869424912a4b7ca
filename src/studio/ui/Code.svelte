<!-- @component Code to read, all of it, in a box that scrolls. -->
<script lang="ts">
  /** Without `rows`, it is as tall as a short text needs. */
  const { label, text, rows }: { label: string; text: string; rows?: number } = $props();
</script>

<textarea
  aria-label={label}
  readonly
  spellcheck="false"
  rows={rows ?? Math.min(text.trimEnd().split('\n').length + 1, 16)}
  value={text}></textarea>

<style>
  textarea {
    flex: none;
    width: 100%;
    padding: var(--space-2);
    font: var(--text-small) / 1.55 var(--font-code);
    resize: none;
  }
</style>
