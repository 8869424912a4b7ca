<!-- @component A workspace with the viewer between two sidebars, over a timeline. On a tablet the sidebars go below. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    /** For sidebars that hold rows of boxes. */
    wide?: boolean;
    left: Snippet;
    viewer: Snippet;
    right: Snippet;
    /** Stays in sight below `right`. */
    summary?: Snippet;
    timeline: Snippet;
  }

  const { wide = false, left, viewer, right, summary, timeline }: Props = $props();
</script>

<div class={['layout', { wide }]}>
  <div class="left scrolls">{@render left()}</div>
  <div class="viewer">{@render viewer()}</div>
  <div class="right">
    <div class="scrolls">{@render right()}</div>
    {@render summary?.()}
  </div>
  <section aria-label="Playback and cutting">{@render timeline()}</section>
</div>

<style>
  .layout {
    --left: clamp(224px, 18vw, 300px);
    --right: clamp(272px, 21vw, 350px);
    --viewer-height: max(320px, 52dvh);

    display: grid;
    grid-template:
      'left viewer right' minmax(0, 1fr)
      'timeline timeline timeline' auto / var(--left) minmax(0, 1fr) var(--right);
    gap: 1px;
    background: var(--line);

    > * {
      background: var(--panel);
    }
  }

  .wide {
    --left: clamp(268px, 20vw, 340px);
    --right: clamp(300px, 22vw, 380px);
    --viewer-height: max(300px, 42dvh);

    section {
      padding-bottom: 2px;
    }
  }

  .scrolls {
    overflow: hidden auto;
  }

  .left {
    grid-area: left;
  }

  .viewer {
    display: grid;
    grid-area: viewer;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
  }

  .right {
    display: grid;
    grid-area: right;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);

    .scrolls {
      scroll-padding-bottom: 96px;
    }
  }

  section {
    grid-area: timeline;
    padding: 6px var(--space-3) var(--space-3);
  }

  @media (width < 1000px) {
    .layout {
      grid-template:
        'viewer viewer' var(--viewer-height) 'timeline timeline' auto 'left right' 1fr / minmax(0, 1fr)
        minmax(0, 1fr);
      height: max-content;
      min-height: 100%;
    }
  }

  @media (width < 600px) {
    .layout {
      grid-template: 'viewer' max(300px, 42dvh) 'timeline' auto 'left' auto 'right' 1fr / minmax(0, 1fr);
    }
  }
</style>
