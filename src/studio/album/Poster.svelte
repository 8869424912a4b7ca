<!-- @component A small picture of a part, with a caption over it. It goes to the part's first frame. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { service } from '../state/engine.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import Bitmap from '../ui/Bitmap.svelte';

  const { frame, shows, label, children }: { frame: number; shows: number; label: string; children: Snippet } =
    $props();

  const PICTURE_HEIGHT = 96;
  const wanted = $derived(shows);
  let bitmap = $state.raw<ImageBitmap>();

  /** A tape may have hundreds of parts, so only those in sight are decoded. */
  function fetchInSight(button: HTMLElement) {
    const [n, controller] = [wanted, new AbortController()];
    const observer = new IntersectionObserver(async (entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      const request = service('viewer').thumbnail(n, PICTURE_HEIGHT, controller.signal);
      // A frame that cannot be decoded leaves a gap here, and is explained when it is viewed.
      bitmap = await request.catch(() => bitmap);
    });
    observer.observe(button);
    return () => {
      observer.disconnect();
      controller.abort();
    };
  }
</script>

<button title={label} onclick={() => playhead.seek(frame)} {@attach fetchInSight}>
  {#if bitmap}<div style:rotate="{-openVideo().clip.props.rotation}deg"><Bitmap {bitmap} /></div>{/if}
  <span class="unseen">{label},</span>
  <span class="caption">{@render children()}</span>
</button>

<style>
  button {
    position: relative;
    height: 54px;
    padding: 0;
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--hover);
  }

  div {
    height: 100%;
  }

  .caption {
    position: absolute;
    right: 0;
    bottom: 0;
    padding: 0 4px;
    border-top-left-radius: 4px;
    background: var(--scrim);
    color: var(--on-scrim);
    font-size: var(--text-small);
  }
</style>
