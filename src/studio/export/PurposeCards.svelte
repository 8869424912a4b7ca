<script lang="ts">
  import Archive from '@lucide/svelte/icons/archive';
  import Clapperboard from '@lucide/svelte/icons/clapperboard';
  import Scissors from '@lucide/svelte/icons/scissors';
  import Smartphone from '@lucide/svelte/icons/smartphone';
  import Tv from '@lucide/svelte/icons/tv';
  import { type Purpose, PURPOSES } from './purposes.ts';

  interface Props {
    chosen?: Purpose;
    /** Until the browser has said which encoders it has. */
    disabled: boolean;
    /** Why the video cannot be cut alone, if so. */
    whyNotCut?: string;
    onchoose: (purpose: Purpose) => void;
  }

  const { chosen, disabled, whyNotCut, onchoose }: Props = $props();
  const id = $props.id();

  const ICONS = { share: Smartphone, watch: Tv, archive: Archive, edit: Clapperboard, cut: Scissors };
</script>

<div role="radiogroup" aria-label="Purpose">
  {#each Object.keys(PURPOSES) as Purpose[] as purpose (purpose)}
    {@const { title, summary } = PURPOSES[purpose]}
    {@const Icon = ICONS[purpose]}
    {@const obstacle = purpose === 'cut' ? whyNotCut : undefined}
    <label class={['choice', { ruledOut: obstacle }]}>
      <input
        type="radio"
        name={id}
        disabled={disabled || obstacle !== undefined}
        aria-label={title}
        aria-describedby="{id}-{purpose}"
        checked={purpose === chosen}
        onchange={() => onchoose(purpose)}
      />
      <b class="row"><Icon size={17} aria-hidden="true" />{title}</b>
      <span id="{id}-{purpose}" class="hint">{obstacle ?? summary}</span>
    </label>
  {/each}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(132px, 1fr));
    gap: var(--space-2);
  }

  label {
    position: relative;
    align-content: start;
    gap: var(--space-1);

    &:has(:checked) {
      box-shadow: inset 0 0 0 1px var(--accent);
    }

    &:has(:checked) b {
      color: var(--accent);
    }
  }

  .ruledOut,
  .ruledOut:hover {
    border-color: var(--line);
    background: none;
    color: var(--text-soft);
  }

  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    border-radius: inherit;
    appearance: none;
    outline-offset: 3px;

    &:enabled {
      cursor: pointer;
    }
  }

  b {
    font-size: 0.875rem;
    font-weight: 600;
    white-space: nowrap;
  }

  span {
    line-height: 1.35;
  }
</style>
