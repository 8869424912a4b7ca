<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import ListChecks from '@lucide/svelte/icons/list-checks';
  import { type Choice, discId, writeMediaJson } from '../../dialects/media-json/choice.ts';
  import type { DiscSettings, DiscSurvey } from '../../batch/discs/discs.ts';
  import { openWebFile } from '../../platform/web-file.ts';
  import type { PanelProps } from '../batch/panels.ts';
  import { pickFiles } from '../state/picking.ts';
  import { saveText } from '../state/save-text.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import FileName from '../ui/FileName.svelte';
  import { countOf } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import TitlesDialog from './TitlesDialog.svelte';

  const { settings, survey, onchange }: PanelProps<DiscSettings, DiscSurvey> = $props();
  const FILE_NAME = 'media.json';
  const LISTED = 4;
  let choosing = $state.raw<DiscSurvey>();
  const task = new Task();

  async function open() {
    const picked = await pickFiles();
    if (picked.length === 0) return;
    const [{ readText }, { parseMediaJson }] = await Promise.all([
      import('../../sidecars/text.ts'),
      import('../../dialects/media-json/parse.ts'),
    ]);
    const configs = await Promise.all(
      picked.map(async (file) => ({ name: file.name, text: (await readText(openWebFile(file))).text })),
    );
    // A faulty file must not take the place of the present choice.
    for (const { name, text } of configs) parseMediaJson(name, text);
    onchange({ configs });
  }

  function chosen(choices: Choice[] | undefined) {
    choosing = undefined;
    if (choices) onchange({ configs: [{ name: FILE_NAME, text: writeMediaJson(choices) }] });
  }
</script>

{#if survey}
  <ul class="stack">
    {#each survey.discs.slice(0, LISTED) as disc, index (index)}
      {@const count = survey.choices.filter((choice) => choice.disc === discId(disc, survey.discs)).length}
      <li>
        <p><FileName name={disc.label} /></p>
        {#if disc.problem}
          <Notice kind="warning">{disc.problem}</Notice>
        {:else}
          <p class="hint">{disc.format}, {countOf(count, 'title')} chosen</p>
        {/if}
      </li>
    {/each}
  </ul>
  {#if survey.discs.length > LISTED}<p class="hint">and {countOf(survey.discs.length - LISTED, 'more disc')}</p>{/if}
{/if}
<Button icon={ListChecks} disabled={!survey?.discs.some(({ problem }) => !problem)} onclick={() => (choosing = survey)}>
  Choose titles and tracks
</Button>
{#if settings.configs}<Button kind="quiet" onclick={() => onchange({})}>Start again</Button>{/if}
<details>
  <summary>Save or open a choice</summary>
  <div class="stack">
    <p class="hint">Save your choice in this folder as media.json, and it is used the next time.</p>
    <Button
      icon={Download}
      disabled={!survey?.choices.length}
      onclick={() => task.run(() => saveText(FILE_NAME, writeMediaJson(survey?.choices ?? [])))}
    >
      Save media.json
    </Button>
    <Button icon={FolderOpen} onclick={() => task.run(open)}>Open media.json</Button>
    {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  </div>
</details>

{#if choosing}<TitlesDialog survey={choosing} onclose={chosen} />{/if}

<style>
  li > p:first-child {
    font-weight: 500;
  }
</style>
