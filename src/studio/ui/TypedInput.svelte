<!-- @component A box whose text is parsed as it is typed, and is not rewritten under the typist's hands. -->
<script lang="ts">
  import type { HTMLAttributes } from 'svelte/elements';

  interface Props extends Omit<HTMLAttributes<HTMLElement>, 'oninput'> {
    text: string;
    multiline?: boolean;
    oninput: (text: string) => void;
  }

  const { text, multiline = false, oninput, ...rest }: Props = $props();
  let typed = $state<string>();

  const events = {
    oninput: (event: Event) => oninput((typed = (event.currentTarget as HTMLInputElement).value)),
    onblur: () => (typed = undefined),
  };
</script>

{#if multiline}
  <textarea rows="2" spellcheck="false" value={typed ?? text} {...events} {...rest}></textarea>
{:else}
  <input spellcheck="false" autocomplete="off" value={typed ?? text} {...events} {...rest} />
{/if}

<style>
  input,
  textarea {
    width: 100%;
  }

  textarea {
    padding-block: var(--space-1);
    font-family: var(--font-code);
    resize: vertical;
  }
</style>
