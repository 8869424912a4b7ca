<!-- @component The project's script, in CodeMirror. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { project } from '../state/project.svelte.ts';
  import { catalogue } from '../steps/catalogue.svelte.ts';
  import type { Call } from './call-at.ts';
  import { CodeEditor, type Problem } from './code-editor.ts';
  import { filtersIn, languageOf } from './languages.ts';

  const { problems, oncall }: { problems: readonly Problem[]; oncall: (call: Call | undefined) => void } = $props();

  /** Typing must pause for this long before the script runs. */
  const PAUSE_MS = 300;
  const STARTER = `// source is the video, after your kept ranges and steps.
// Type a dot after a clip to see what it can do.
const clip = source;

clip.setOutput();
`;

  /** Another language gets another editor. */
  const isPython = project.recipe.python !== undefined;
  const filters = $derived(filtersIn(isPython, catalogue()));
  const script = $derived(project.recipe.script);
  let editor = $state.raw<CodeEditor>();
  let timer: ReturnType<typeof setTimeout> | undefined;

  /** A script that does nothing must not cost a lossless copy of the video. */
  const scriptOf = (text: string) => (!isPython && (text.trim() === '' || text === STARTER) ? undefined : text);

  function save() {
    if (timer === undefined || !editor) return;
    clearTimeout(timer);
    timer = undefined;
    if (isPython !== (project.recipe.python !== undefined)) return;
    const typed = scriptOf(editor.text);
    project.edit(typed === undefined ? { script: undefined, output: undefined } : { script: typed }, 'script');
  }

  function onChange() {
    clearTimeout(timer);
    timer = setTimeout(save, PAUSE_MS);
  }

  function start(element: HTMLElement) {
    const { video } = project;
    const language = languageOf(isPython, () => filters);
    const settings = { language, filters: () => filters, onChange, onLeave: save, onCall: oncall };
    const made = (editor = new CodeEditor(element, script ?? STARTER, settings));
    return () => {
      if (untrack(() => project.video) === video) save();
      clearTimeout(timer);
      timer = undefined;
      made.destroy();
    };
  }

  export const goTo = (line: number): void => editor?.goTo(line);

  $effect(() => {
    if (editor && scriptOf(editor.text) !== script) editor.text = script ?? STARTER;
  });
  $effect(() => editor?.mark(problems));
</script>

<div {@attach (element) => untrack(() => start(element))}></div>

<style>
  div {
    min-height: 0;
  }
</style>
