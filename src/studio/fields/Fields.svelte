<!-- @component The field editor: corrects, frame by frame, what TFM and TDecimate decide. -->
<script lang="ts">
  import SkipBack from '@lucide/svelte/icons/skip-back';
  import SkipForward from '@lucide/svelte/icons/skip-forward';
  import { onDestroy } from 'svelte';
  import { useCommands } from '../state/commands.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Strip from '../timeline/Strip.svelte';
  import Transport from '../timeline/Transport.svelte';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import { view } from '../viewer/view.svelte.ts';
  import Viewer from '../viewer/Viewer.svelte';
  import { FieldEditor } from './editor.svelte.ts';
  import FilePanel from './FilePanel.svelte';
  import FramePanel from './FramePanel.svelte';
  import Lane from './Lane.svelte';
  import { addFieldMatching } from './override-file.ts';
  import PatternPanel from './PatternPanel.svelte';

  const editor = new FieldEditor();
  const adding = new Task();
  const enabled = () => editor.step !== undefined;

  $effect(() => editor.followPlayhead());
  $effect(() => editor.followPage());
  // Later steps would hide the dropped frames, and what a match does to the picture.
  $effect(() => void (view.afterStep = editor.step));
  onDestroy(() => {
    editor.stop();
    view.afterStep = undefined;
  });

  useCommands('Fields', [
    { title: 'Next combed frame', keys: ['N'], enabled, run: () => editor.seekCombed(1) },
    { title: 'Previous combed frame', keys: ['Shift+N'], enabled, run: () => editor.seekCombed(-1) },
    { title: 'Try the next match', keys: ['S'], enabled, run: () => editor.cycleMatch(1) },
    { title: 'Try the previous match', keys: ['Shift+S'], enabled, run: () => editor.cycleMatch(-1) },
    { title: 'Deinterlace this frame, or do not', keys: ['X'], enabled, run: () => editor.toggleCombed() },
    { title: 'Drop or keep this frame', keys: ['D'], enabled, run: () => editor.toggleDrop() },
    { title: "Clear this frame's overrides", keys: ['Delete', 'Backspace'], enabled, run: () => editor.clear() },
  ]);
</script>

<div class="fields">
  <div class="viewer"><Viewer /></div>
  <div class="tools">
    {#if editor.step === undefined}
      <Panel title="Field editor">
        <p>
          Film on a disc or a tape is put back together by matching its fields. Here you can see each choice, and
          correct it.
        </p>
        <Button kind="primary" disabled={adding.running} onclick={() => adding.run(() => addFieldMatching())}>
          Add field matching
        </Button>
        <p class="hint">It takes the place of any step that deinterlaces.</p>
        {#if adding.error}<Notice kind="error">{adding.error}</Notice>{/if}
      </Panel>
    {:else}
      {#if editor.error}<div class="problem"><Notice kind="error">{editor.error}</Notice></div>{/if}
      {#if editor.built?.advice}<div class="problem">
          <Notice kind="warning">{editor.built.advice.message}</Notice>
        </div>{/if}
      <FramePanel {editor} />
      <PatternPanel {editor} />
      <FilePanel title="Match overrides" overrides={editor.matchFile} rows={7} />
      {#if editor.dropping !== undefined}<FilePanel title="Drop overrides" overrides={editor.dropFile} rows={4} />{/if}
    {/if}
  </div>
  <section class="timeline" aria-label="Playback and matches">
    <Transport>
      {#if editor.searching.running}
        <span class="soft" role="status">Searching, {Math.floor(100 * editor.searched)}%</span>
        <Button kind="quiet" onclick={() => editor.searching.cancel()}>Stop</Button>
      {:else}
        <span class="soft" role="status">{editor.note}</span>
      {/if}
      <Button
        kind="quiet"
        icon={SkipBack}
        title="Previous combed frame (Shift+N)"
        disabled={!enabled()}
        onclick={() => editor.seekCombed(-1)}
      >
        Previous combed
      </Button>
      <Button
        kind="quiet"
        icon={SkipForward}
        title="Next combed frame (N)"
        disabled={!enabled()}
        onclick={() => editor.seekCombed(1)}
      >
        Next combed
      </Button>
    </Transport>
    {#if editor.step !== undefined}<Lane {editor} />{/if}
    <Strip />
  </section>
</div>

<style>
  .fields {
    display: grid;
    grid-template:
      'viewer tools' minmax(0, 1fr)
      'timeline tools' auto
      / minmax(0, 1fr) clamp(272px, 21vw, 350px);
    gap: 1px;
    background: var(--line);

    > * {
      background: var(--panel);
    }
  }

  .viewer {
    display: grid;
    grid-area: viewer;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
  }

  .tools {
    grid-area: tools;
    overflow: hidden auto;
  }

  .problem {
    padding: var(--space-3) var(--space-3) 0;
  }

  .timeline {
    grid-area: timeline;
    padding: 6px var(--space-3) var(--space-3);
  }

  @media (width < 1000px) {
    .fields {
      grid-template: 'viewer' max(320px, 50dvh) 'timeline' auto 'tools' 1fr / minmax(0, 1fr);
      height: max-content;
      min-height: 100%;
    }
  }
</style>
