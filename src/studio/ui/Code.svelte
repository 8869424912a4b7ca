<!-- @component Code to read, all of it, in a box that scrolls. -->
<script lang="ts">
  const { label, text }: { label: string; text: string } = $props();
</script>

<textarea
  aria-label={label}
  readonly
  spellcheck="false"
  rows={Math.min(text.trimEnd().split('\n').length + 1, 16)}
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
