<script lang="ts">
  import { noteFrom } from '../../script/errors.ts';
  import type { LogEntry } from '../../script/protocol.ts';
  import { pictureWords, rateWords } from '../restore/facts.ts';
  import type { Pictures } from '../services/types.ts';
  import { service } from '../state/engine.ts';
  import { place } from '../state/place.svelte.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { chooseScriptFiles, missedVideo } from '../state/vapoursynth.ts';
  import Strip from '../timeline/Strip.svelte';
  import Transport from '../timeline/Transport.svelte';
  import Button from '../ui/Button.svelte';
  import { countOf } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import Segmented from '../ui/Segmented.svelte';
  import Viewer from '../viewer/Viewer.svelte';
  import type { Call } from './call-at.ts';
  import CallHelp from './CallHelp.svelte';
  import type { Problem } from './code-editor.ts';
  import Editor from './Editor.svelte';
  import Messages from './Messages.svelte';
  import Toolbar from './Toolbar.svelte';

  let editor = $state.raw<ReturnType<typeof Editor>>();
  let call = $state.raw<Call>();
  let log = $state.raw<readonly LogEntry[]>([]);
  let frameError = $state<string>();
  let pane = $state<'help' | 'messages'>('help');

  const { script, output } = $derived(preview.graph ?? { script: undefined, output: undefined });
  const isPython = $derived(project.recipe.python !== undefined);
  const missed = $derived(missedVideo());
  const error = $derived(script?.error ?? (preview.task.error ? { text: preview.task.error } : undefined));
  const lacksFile = $derived(
    isPython && /^(Module|File)NotFound|is not (in|with) the script|not been added/.test(error?.text ?? ''),
  );
  const problems: Problem[] = $derived([
    ...[error ?? noteFrom(frameError ?? '') ?? []].flat().map((note) => ({ ...note, severity: 'error' as const })),
    ...(script?.advice ?? []).map((note) => ({ ...note, severity: 'warning' as const })),
  ]);
  const messages = $derived([
    ...(script?.advice ?? []).map((note) => ({ ...note, level: 'warning' as const })),
    ...log,
  ]);

  /** Per-frame functions log and fail only when a picture is made. */
  async function onpictures(pictures: Pictures) {
    frameError = pictures.error;
    log = await service('scripts').log();
  }
</script>

{#snippet choose()}
  <Button kind="primary" onclick={() => chooseScriptFiles(missed)}>{missed ? `Choose ${missed}` : 'Add files'}</Button>
{/snippet}

<div class="script">
  <div class="code">
    <Toolbar />
    {#key isPython}<Editor bind:this={editor} {problems} oncall={(found) => (call = found)} />{/key}
    <div class="state">
      {#if preview.task.running && preview.progress !== undefined}
        <Progress label="Studying the video" fraction={preview.progress} />
      {:else if error}
        {@const { line, text } = error}
        <Notice kind="error" actions={missed || lacksFile ? choose : undefined}>
          {#if line !== undefined}<button class="line" onclick={() => editor?.goTo(line)}>Line {line}</button>:{/if}
          {text}
        </Notice>
      {/if}
    </div>
    <section aria-label="Help and messages">
      <div class="row">
        <Segmented
          label="Show"
          options={[
            { value: 'help', label: 'Help' },
            { value: 'messages', label: messages.length > 0 ? `Messages (${messages.length})` : 'Messages' },
          ]}
          bind:value={pane}
        />
        {#if script && output && !error}
          <p class="result hint grow one-line">
            {pictureWords(output)} · {rateWords(output)} · {countOf(output.frames, 'frame')}
          </p>
        {/if}
      </div>
      <!-- svelte-ignore a11y_no_noninteractive_tabindex (It scrolls, which keys must be able to do.) -->
      <div class="pane" tabindex="0" role="group" aria-label={pane === 'help' ? 'Help' : 'Messages'}>
        {#if pane === 'messages'}
          <Messages entries={messages} ongo={(line) => editor?.goTo(line)} />
          {#if messages.length === 0}<p class="soft">
              What the script writes with {isPython ? 'print' : 'console.log'} appears here.
            </p>{/if}
        {:else if call}
          <CallHelp {call} />
        {:else if isPython}
          <p class="soft">
            This is a VapourSynth script, in Python. It runs as you type, in a sandbox. Drop the videos, modules and
            packages that it needs on this window. Put the cursor in a filter to see its parameters here.
          </p>
        {:else}
          <div class="stack">
            <p class="soft">
              A script is JavaScript that can do all that steps can, and more. It runs as you type, in a sandbox, and is
              saved, shared and exported with the recipe. Put the cursor in a filter to see its parameters here.
            </p>
            <code>source.bwdif.Bwdif().std.Crop({'{ left: 8 }'}).slice(0, 240).setOutput();</code>
            {#if project.steps.length > 0}
              <div><Button onclick={() => (place.dialog = 'steps as script')}>Show the steps as script</Button></div>
            {/if}
          </div>
        {/if}
      </div>
    </section>
  </div>
  <div class="viewer"><Viewer {onpictures} /></div>
  <section class="timeline" aria-label="Playback">
    <Transport />
    <Strip />
  </section>
</div>

<style>
  .script {
    display: grid;
    grid-template: 'code viewer' minmax(0, 1fr) 'timeline timeline' auto / minmax(0, 5fr) minmax(0, 6fr);
    gap: 1px;
    background: var(--line);

    > * {
      background: var(--panel);
    }
  }

  .code {
    display: grid;
    grid-area: code;
    grid-template: auto minmax(120px, 1fr) auto clamp(140px, 26dvh, 260px) / minmax(0, 1fr);
  }

  .state:has(:global(*)) {
    max-height: 120px;
    padding: var(--space-2);
    overflow: auto;
    background: var(--ground);
    overflow-wrap: anywhere;
  }

  .line {
    font-weight: 600;
    text-decoration: underline;
  }

  .code section {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    border-top: 1px solid var(--line);

    > .row {
      padding: var(--space-2) var(--space-3);
    }
  }

  .result {
    text-align: end;
  }

  .pane {
    padding: 0 var(--space-3) var(--space-2);
    overflow: hidden auto;
    outline-offset: -2px;
  }

  .viewer {
    display: grid;
    grid-area: viewer;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
  }

  .timeline {
    grid-area: timeline;
    padding: 6px var(--space-3) var(--space-3);
  }

  @media (width < 1000px) {
    .script {
      grid-template: 'viewer' max(300px, 42dvh) 'timeline' auto 'code' minmax(480px, 1fr) / minmax(0, 1fr);
      min-height: 100%;
    }
  }
</style>
