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

<div class="choices" role="radiogroup" aria-label="Purpose">
  {#each choices as choice, index (choice.title)}
    <label class="choice">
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
  label {
    grid-template-columns: auto 1fr auto;
    align-items: center;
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
