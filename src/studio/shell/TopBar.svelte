<script lang="ts">
  import CircleQuestionMark from '@lucide/svelte/icons/circle-question-mark';
  import Download from '@lucide/svelte/icons/download';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Link from '@lucide/svelte/icons/link';
  import Redo2 from '@lucide/svelte/icons/redo-2';
  import Search from '@lucide/svelte/icons/search';
  import Undo2 from '@lucide/svelte/icons/undo-2';
  import X from '@lucide/svelte/icons/x';
  import { autosave } from '../state/autosave.svelte.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { openFiles, openFolder } from '../state/intake.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { type DialogName, place } from '../state/place.svelte.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import FileName from '../ui/FileName.svelte';
  import { currentWorkspace, WORKSPACES } from '../workspaces.ts';

  const editing = () => project.isOpen && !currentWorkspace().standsAlone;
  const canExport = () => editing() && project.missing.length === 0;

  function show(dialog: DialogName) {
    playhead.speed = 0;
    place.dialog = dialog;
  }

  useCommands('Project', [
    { title: 'Open files', keys: ['Mod+O'], run: () => openFiles() },
    { title: 'Add sound, subtitles, chapters or fonts', enabled: editing, run: () => openFiles(undefined, 'add') },
    { title: 'Join another video', enabled: editing, run: () => openFiles(undefined, 'join') },
    { title: 'Open folder', run: () => openFolder() },
    { title: 'Export', keys: ['Mod+E'], enabled: canExport, run: () => show('export') },
    { title: 'Share the recipe', enabled: editing, run: () => show('share') },
    {
      title: 'Show as script',
      enabled: () => editing() && project.steps.length > 0,
      run: () => show('steps as script'),
    },
    { title: 'Add or remove plugins', run: () => show('plugins') },
    { title: 'Undo', keys: ['Mod+Z'], enabled: editing, run: () => project.undo() },
    { title: 'Redo', keys: ['Mod+Shift+Z', 'Mod+Y'], enabled: editing, run: () => project.redo() },
    { title: 'Close the video', enabled: () => project.isOpen, run: () => opening.close() },
    { title: 'List commands', keys: ['Mod+K'], run: () => show('commands') },
    { title: 'Show keys', keys: ['?'], run: () => show('help') },
    ...WORKSPACES.map((workspace, index) => ({
      title: `Go to ${workspace.title}`,
      keys: [`Alt+${index + 1}`],
      run: () => (place.title = workspace.title),
    })),
  ]);
</script>

<header class={{ editing: editing() }}>
  <div class="row">
    <img src="./icon.svg" alt="" width="22" height="22" />
    <h1>Reweave</h1>
    {#if project.isOpen}
      <span class="file row soft">
        <FileName name={project.inputs[0]} />
        {#if project.recipe.append}<span class="more">
            +{project.recipe.append.length}<span class="unseen"> joined</span>
          </span>{/if}
      </span>
      <Button icon={X} label="Close the video" onclick={() => opening.close()} />
    {/if}
    {#if autosave.failed}<span class="unsaved" role="status">This browser is not saving your edits</span>{/if}
  </div>

  <nav aria-label="Workspaces">
    {#each WORKSPACES as workspace (workspace)}
      <button
        class="row"
        aria-current={workspace === currentWorkspace() ? 'page' : undefined}
        onclick={() => (place.title = workspace.title)}
      >
        <workspace.icon size={15} aria-hidden="true" />{workspace.title}
      </button>
    {/each}
  </nav>

  <div class="tools row">
    {#if editing()}
      <Button icon={Undo2} label="Undo" disabled={!project.canUndo} onclick={() => project.undo()} />
      <Button icon={Redo2} label="Redo" disabled={!project.canRedo} onclick={() => project.redo()} />
      <Button icon={FolderOpen} label="Open files" onclick={() => openFiles()} />
    {/if}
    <Button icon={Search} label="Commands" onclick={() => show('commands')} />
    <Button icon={CircleQuestionMark} label="Keys" onclick={() => show('help')} />
    {#if editing()}
      <div class="row outward">
        <Button icon={Link} onclick={() => show('share')}>Share</Button>
        <Button icon={Download} kind="primary" disabled={!canExport()} onclick={() => show('export')}>Export</Button>
      </div>
    {/if}
  </div>
</header>

<style>
  header {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto minmax(max-content, 1fr);
    column-gap: var(--space-3);
    min-height: 44px;
    padding: 0 var(--space-3);
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }

  h1 {
    font-size: 0.875rem;
    letter-spacing: -0.01em;
  }

  .file {
    margin: 0 -6px 0 var(--space-1);
    padding-left: var(--space-3);
    border-left: 1px solid var(--line-strong);
  }

  .more {
    flex: none;
  }

  .unsaved {
    color: var(--warning);
  }

  nav {
    display: flex;

    button {
      gap: 6px;
      min-height: 40px;
      padding: 0 var(--space-3);
      outline-offset: -4px;
      color: var(--text-soft);
      font-weight: 500;

      &:hover {
        color: var(--text);
      }

      &[aria-current] {
        box-shadow: inset 0 -2px var(--accent);
        color: var(--text);
      }
    }
  }

  .tools {
    justify-content: end;
    gap: 2px;
  }

  .outward {
    margin-left: var(--space-2);
  }

  /* The workspaces get a row of their own. */
  @media (width < 1120px) {
    header {
      grid-template-columns: minmax(0, 1fr) auto;

      > * {
        min-height: 40px;
      }
    }

    nav {
      grid-area: 2 / 1 / 3 / 3;
      justify-content: safe center;
      overflow-x: auto;

      button {
        flex: none;
      }
    }
  }

  /* On a phone, so do the tools of an open project. */
  @media (width < 600px) {
    .editing .tools {
      grid-area: 2 / 1 / 3 / 3;
      justify-content: space-between;
    }

    .editing nav {
      grid-row: 3;
    }

    .editing > :first-child {
      grid-column: 1 / 3;
    }

    nav button {
      flex: auto;
      justify-content: center;
      padding: 0 6px;

      :global(svg) {
        display: none;
      }
    }
  }
</style>
