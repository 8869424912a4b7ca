<!-- @component Frames of the source that get a quality of their own. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { framesOf } from '../../project/ranges.ts';
  import type { Recipe } from '../../project/schema.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import type { Gesture } from '../state/project.svelte.ts';
  import { withEnd } from '../timeline/edits.ts';
  import FrameBox from '../timeline/FrameBox.svelte';
  import Button from '../ui/Button.svelte';
  import { number } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';

  type Ranges = NonNullable<NonNullable<Recipe['video']>['ranges']>;

  interface Props {
    ranges: Ranges;
    /** The CRF of all other frames. */
    usual: number;
    onchange: (ranges: Ranges, gesture?: Gesture) => void;
  }

  const { ranges, usual, onchange }: Props = $props();

  const CRF = number({ min: 0, max: 51 });
  /** A new range starts this much better than the rest, which shows. */
  const BETTER = 4;

  const add = () =>
    onchange([...ranges, { frames: [playhead.frame, playhead.last], crf: Math.max(usual - BETTER, 1) }]);
</script>

{#each ranges as range, index (index)}
  {@const frames = framesOf(range.frames, playhead.last + 1)}
  <div class="range row">
    {#each ['First', 'Last'] as name, side (name)}
      <span class="soft">{side > 0 ? 'to' : 'Frames'}</span>
      <FrameBox
        label="{name} frame of quality range {index + 1}"
        frame={frames[side]}
        onchange={(frame) => onchange(ranges.with(index, { ...range, frames: withEnd(frames, side, frame) }))}
      />
    {/each}
    <span class="soft">get CRF</span>
    <div class="crf">
      <ValueField
        narrow
        required
        inputmode="decimal"
        label="CRF of quality range {index + 1}"
        syntax={CRF}
        value={range.crf}
        onchange={(crf = range.crf, gesture) => onchange(ranges.with(index, { ...range, crf }), gesture)}
      />
    </div>
    <Button icon={X} label="Remove quality range {index + 1}" onclick={() => onchange(ranges.toSpliced(index, 1))} />
  </div>
{/each}
<div><Button icon={Plus} onclick={add}>Give a range its own quality</Button></div>

<style>
  .range {
    position: relative;
  }

  .crf {
    width: 56px;
  }
</style>
