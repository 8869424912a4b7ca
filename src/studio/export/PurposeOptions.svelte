<!-- @component What there is to decide when sharing or watching: a size, a picture size, and how long to wait. -->
<script lang="ts">
  import { bytesOf } from '../../project/sizes.ts';
  import { unlessEmpty } from '../state/inputs.ts';
  import { project } from '../state/project.svelte.ts';
  import Segmented from '../ui/Segmented.svelte';
  import Select from '../ui/Select.svelte';
  import { fileSize } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';
  import Labelled from './Labelled.svelte';
  import { type Circumstances, isFast, videoFor } from './purposes.ts';

  interface Props {
    purpose: 'share' | 'watch';
    circumstances: Circumstances;
    /** The result's shorter side, before any scaling here. */
    side: number;
    /** Until the browser has said which encoders it has, on which Fast depends. */
    disabled: boolean;
  }

  const { purpose, circumstances, side, disabled }: Props = $props();

  const LIMIT = { ...fileSize, suggestions: () => ['10 MB', '16 MB', '25 MB', '100 MB', '700 MB', '2 GB', '4 GB'] };
  const PACES = [
    { value: false, label: 'Best' },
    { value: true, label: 'Fast' },
  ];

  const { video, size } = $derived(project.recipe);
  const sides = $derived(
    [...new Set([2160, 1080, 720, 540, 480, 360, 240, video?.resolution ?? Infinity])]
      .filter((each) => each < side || each === video?.resolution)
      .sort((a, b) => b - a),
  );

  /** A size takes the place of a quality or a bitrate. */
  function limit(bytes: number | undefined) {
    const own = bytes ? unlessEmpty({ ...video, crf: undefined, bitrate: undefined }) : video;
    project.edit({ size: bytes && fileSize.format(bytes), video: own });
  }
</script>

<fieldset {disabled}>
  <Labelled label="Size limit">
    <ValueField
      bare
      lazy
      label="Size limit"
      placeholder="None"
      syntax={LIMIT}
      value={size === undefined ? size : bytesOf(size)}
      onchange={limit}
    />
  </Labelled>
  <Labelled label="Picture size">
    <Select
      aria-label="Picture size"
      options={[{ value: undefined, label: 'As it is' }, ...sides.map((value) => ({ value, label: `${value}p` }))]}
      bind:value={() => video?.resolution, (to) => project.edit({ video: unlessEmpty({ ...video, resolution: to }) })}
    />
  </Labelled>
  <Labelled label="Encoding" columns={3}>
    <div class="row">
      <Segmented
        label="Encoding"
        options={PACES}
        bind:value={() => isFast(project.recipe), (to) => project.edit({ video: videoFor(purpose, to, circumstances) })}
      />
      <span class="hint">
        {isFast(project.recipe) ? 'Sooner done, but larger or less clean.' : 'The best picture for its size.'}
      </span>
    </div>
  </Labelled>
</fieldset>

<style>
  fieldset {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(132px, 1fr));
    gap: var(--space-2);
  }
</style>
