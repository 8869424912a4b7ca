<script lang="ts">
  import StepList from '../steps/StepList.svelte';
  import ChapterList from '../timeline/ChapterList.svelte';
  import MarkButtons from '../timeline/MarkButtons.svelte';
  import RangeList from '../timeline/RangeList.svelte';
  import Strip from '../timeline/Strip.svelte';
  import Transport from '../timeline/Transport.svelte';
  import Viewer from '../viewer/Viewer.svelte';
  import ResultPanel from './ResultPanel.svelte';
  import SourcePanel from './SourcePanel.svelte';
</script>

<div class="restore">
  <div class="source">
    <SourcePanel />
    <RangeList />
    <ChapterList />
  </div>
  <div class="viewer"><Viewer /></div>
  <div class="steps">
    <div class="list"><StepList /></div>
    <ResultPanel />
  </div>
  <section class="timeline" aria-label="Playback and cutting">
    <Transport>
      <MarkButtons />
    </Transport>
    <Strip />
  </section>
</div>

<style>
  .restore {
    display: grid;
    grid-template:
      'source viewer steps' minmax(0, 1fr)
      'timeline timeline timeline' auto
      / clamp(224px, 18vw, 300px) minmax(0, 1fr) clamp(272px, 21vw, 350px);
    gap: 1px;
    background: var(--line);

    > * {
      background: var(--panel);
    }
  }

  .source {
    grid-area: source;
    overflow: hidden auto;
  }

  .viewer {
    display: grid;
    grid-area: viewer;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
  }

  .steps {
    display: grid;
    grid-area: steps;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
  }

  .list {
    overflow: hidden auto;
    scroll-padding-bottom: 96px;
  }

  .timeline {
    grid-area: timeline;
    padding: 6px var(--space-3) var(--space-3);
  }

  @media (width < 1000px) {
    .restore {
      grid-template:
        'viewer viewer' max(320px, 52dvh) 'timeline timeline' auto 'source steps' 1fr / minmax(0, 1fr)
        minmax(0, 1fr);
      height: max-content;
      min-height: 100%;
    }
  }

  @media (width < 560px) {
    .restore {
      grid-template: 'viewer' max(320px, 45dvh) 'timeline' auto 'source' auto 'steps' 1fr / minmax(0, 1fr);
    }
  }
</style>
