<!-- @component The picture at the playhead, before and after the steps. It fills its grid cell. -->
<script lang="ts">
  import { stemOf } from '../../platform/folders.ts';
  import { other } from '../compare/other.svelte.ts';
  import OtherBar from '../compare/OtherBar.svelte';
  import type { Pictures } from '../services/types.ts';
  import { service } from '../state/engine.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import { download } from '../state/saving.ts';
  import { Task } from '../state/task.svelte.ts';
  import { subtitles } from '../subtitles/subtitles.svelte.ts';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import CompareBar from './CompareBar.svelte';
  import { Feed } from './feed.svelte.ts';
  import InspectBar from './InspectBar.svelte';
  import Scopes from './Scopes.svelte';
  import Stage from './Stage.svelte';
  import { view } from './view.svelte.ts';

  interface Props {
    /** Without it, the picture takes the room of the bar that chooses the comparison. */
    compares?: boolean;
    onpictures?: (pictures: Pictures) => void;
  }

  const { compares = true, onpictures }: Props = $props();

  view.adoptVideo();
  const feed = new Feed();
  const saving = new Task();
  const { pictures } = $derived(feed);
  const side = $derived(!pictures?.after || (view.comparison === 'flip' && view.showsBefore) ? 'before' : 'after');
  const busy = $derived(feed.stale || preview.task.running);
  const error = $derived(feed.error ?? pictures?.error ?? saving.error ?? subtitles.error);

  $effect(() => void (pictures && onpictures?.(pictures)));

  async function save() {
    const name = `${stemOf(openVideo().file.name)}-${view.request.frame}-${side}.png`;
    const png = await saving.run((signal) => service('viewer').snapshot(view.request, side, signal));
    if (png) void download(name, png);
  }
</script>

<section aria-label="Viewer" aria-busy={busy}>
  <div>
    {#if compares || other.shown}<div class="bar top row"><CompareBar /></div>{/if}
    <OtherBar />
  </div>
  <div class="well">
    {#if pictures}
      <Stage {pictures} />
      {#if pictures[side]}<Scopes picture={pictures[side]} />{/if}
    {/if}
    {#if busy}<div class="busy"><Progress label="Making the picture" /></div>{/if}
    {#if error}<div class="error"><Notice kind="error">{error}</Notice></div>{/if}
  </div>
  <div class="bar bottom row"><InspectBar {pictures} onsave={save} /></div>
</section>

<style>
  section {
    display: grid;
    grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
    min-height: 0;
    background: var(--panel);
  }

  .bar :global(select) {
    max-width: 150px;
    border-color: transparent;
    background: var(--panel);
    color: var(--text-soft);
    field-sizing: content;

    &:hover {
      background: var(--hover);
      color: var(--text);
    }
  }

  .top {
    height: 40px;
    padding-inline: var(--space-2);
  }

  .bottom {
    grid-row: 3;
    gap: 2px;
    height: 36px;
    padding-inline: var(--space-1);
  }

  .well {
    grid-row: 2;
    position: relative;
    overflow: clip;
    background: var(--stage);
  }

  /* Only a wait that can be felt is shown. */
  .busy {
    position: absolute;
    inset: -2px 0 auto;
    animation: appear 0s 0.4s backwards;
  }

  .error {
    position: absolute;
    inset: auto var(--space-4) var(--space-4);
  }

  @keyframes appear {
    from {
      visibility: hidden;
    }
  }
</style>
