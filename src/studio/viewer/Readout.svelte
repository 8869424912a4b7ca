<!-- @component The values of the pixel under the pointer, or else the frame's properties. -->
<script lang="ts">
  import { OTHER, type Pictures } from '../services/types.ts';
  import { service } from '../state/engine.ts';
  import { Latest } from './latest.ts';
  import { view } from './view.svelte.ts';
  import { planeNames, SCAN_WORDS } from './words.ts';

  const { pictures }: { pictures: Pictures } = $props();
  const latest = new Latest();
  let pixel = $state<string>();

  const shown = (value: unknown) => (typeof value === 'number' ? Number(value.toFixed(4)) : value);

  $effect(() => {
    const { pointed, field } = view;
    const picture = pointed && pictures[pointed.side];
    latest.request(async (signal) => {
      if (!pointed || !picture) return void (pixel = undefined);
      const { x } = pointed;
      const y = field === undefined ? pointed.y : (pointed.y & ~1) + field;
      // A frame that cannot be made has its error in the viewer already.
      const values = await service('viewer')
        .pixel(picture.step, picture.n, x, y, signal)
        .catch(() => []);
      const names = planeNames(picture.clip.format);
      pixel = [`${x}, ${y}`, ...values.map((value, plane) => `${names[plane]} ${shown(value)}`)].join('  ·  ');
    });
  });

  const facts = $derived.by(() => {
    const { clip, n, step } = pictures.after ?? pictures.before;
    const extras = Object.entries(clip.props.extra ?? {}).map(([name, value]) => `${name} ${shown(value)}`);
    const number = step >= 0 ? [`Output frame ${n}`] : step === OTHER ? [`Its frame ${n}`] : [];
    return [...number, `${clip.width} × ${clip.height}`, SCAN_WORDS[clip.props.fieldOrder], ...extras].join('  ·  ');
  });
</script>

<p class="hint grow one-line" title={facts}>{pixel ?? facts}</p>

<style>
  p {
    white-space: pre;
  }
</style>
