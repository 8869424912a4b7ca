<!-- @component Lets files be dropped anywhere. A control that takes a drop itself prevents the event's default. -->
<script lang="ts">
  import { openFiles, openFolder } from '../state/intake.ts';
  import { droppedFolder } from '../state/picking-folders.ts';
  import { carriesFiles, droppedFiles } from '../state/picking.ts';
  import { place } from '../state/place.svelte.ts';
  import { project } from '../state/project.svelte.ts';

  let over = $state(false);
  const adds = $derived(place.title === 'Tracks' && project.isOpen);
  const isFree = (event: DragEvent) => !event.defaultPrevented && place.dialog === undefined;

  function ondragover(event: DragEvent) {
    if (!carriesFiles(event)) return;
    over = isFree(event);
    // Otherwise the browser would leave the studio, to show the file.
    event.preventDefault();
  }

  function ondrop(event: DragEvent) {
    over = false;
    if (!carriesFiles(event)) return;
    if (isFree(event)) {
      const folder = droppedFolder(event);
      void (folder ? openFolder(folder) : openFiles(droppedFiles(event), adds ? 'add' : 'open'));
    }
    event.preventDefault();
  }
</script>

<svelte:window {ondragover} {ondrop} ondragleave={(event) => (over &&= event.relatedTarget !== null)} />

{#if over}<div aria-hidden="true"><span>Drop to {adds ? 'add' : 'open'}</span></div>{/if}

<style>
  div {
    position: fixed;
    inset: var(--space-1);
    z-index: 20;
    display: grid;
    place-items: start center;
    border: 2px solid var(--accent);
    border-radius: var(--radius-large);
    background: color-mix(in srgb, var(--accent) 8%, transparent);
    pointer-events: none;
  }

  span {
    padding: 6px var(--space-4);
    border-radius: 0 0 var(--radius) var(--radius);
    background: var(--accent);
    color: var(--on-accent);
    font-weight: 600;
  }
</style>
