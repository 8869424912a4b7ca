<script lang="ts">
  import type { Choice } from './choices.ts';

  interface Props {
    choices: readonly Choice[];
    chosen?: Choice;
    /** Until the browser has said which encoders it has, on which Fast depends. */
    disabled: boolean;
    estimateOf: (choice: Choice) => string;
    onchoose: (choice: Choice) => void;
  }

  const { choices, chosen, disabled, estimateOf, onchoose }: Props = $props();
  const id = $props.id();
</script>

<div role="radiogroup" aria-label="Purpose">
  {#each choices as choice, index (choice.title)}
    <label>
      <input
        type="radio"
        name={id}
        {disabled}
        aria-label={choice.title}
        aria-describedby="{id}-{index}-about {id}-{index}-time"
        checked={choice === chosen}
        onchange={() => onchoose(choice)}
      />
      <b>{choice.title}</b>
      <span id="{id}-{index}-time" class="hint">{estimateOf(choice)}</span>
      <span id="{id}-{index}-about" class="about">{choice.summary}<span class="hint">{choice.codecs}</span></span>
    </label>
  {/each}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(230px, 1fr));
    gap: var(--space-2);
  }

  label {
    display: grid;
    grid-template-columns: auto 1fr auto;
    align-items: center;
    gap: 2px var(--space-2);
    padding: 10px var(--space-3);
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
    background: var(--raised);
    cursor: pointer;

    &:hover {
      border-color: var(--text-soft);
    }

    &:has(:checked) {
      border-color: var(--accent);
      background: var(--accent-wash);
    }
  }

  b {
    font-size: 0.875rem;
    font-weight: 600;
  }

  .about {
    display: grid;
    grid-column: 2 / -1;
  }
</style>
