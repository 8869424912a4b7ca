<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import ListChecks from '@lucide/svelte/icons/list-checks';
  import { type Choice, discId, writeMediaJson } from '../../batch/discs/choice.ts';
  import type { DiscSettings, DiscSurvey } from '../../batch/discs/discs.ts';
  import { messageOf } from '../../platform/errors.ts';
  import { openWebFile } from '../../platform/web-file.ts';
  import type { PanelProps } from '../batch/panels.ts';
  import { pickFiles } from '../state/picking.ts';
  import { saveText } from '../state/save-text.ts';
  import Button from '../ui/Button.svelte';
  import { countOf } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import TitlesDialog from './TitlesDialog.svelte';

  const { settings, survey, onchange }: PanelProps<DiscSettings, DiscSurvey> = $props();
  const FILE_NAME = 'media.json';
  const LISTED = 4;
  let choosing = $state.raw<DiscSurvey>();
  let fault = $state<string>();

  async function attempt(work: () => Promise<void>) {
    fault = undefined;
    await work().catch((error: unknown) => (fault = messageOf(error)));
  }

  async function open() {
    const picked = await pickFiles();
    if (picked.length === 0) return;
    const [{ readText }, { parseMediaJson }] = await Promise.all([
      import('../../sidecars/text.ts'),
      import('../../batch/discs/media-json.ts'),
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
        <p class="one-line" title={disc.path}>{disc.label}</p>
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
<Button
  icon={Download}
  disabled={!survey?.choices.length}
  onclick={() => attempt(() => saveText(FILE_NAME, writeMediaJson(survey?.choices ?? [])))}
>
  Save media.json
</Button>
<Button icon={FolderOpen} onclick={() => attempt(open)}>Open media.json</Button>
{#if settings.configs}<Button kind="quiet" onclick={() => onchange({})}>Start again</Button>{/if}
{#if fault}<Notice kind="error">{fault}</Notice>{/if}
<p class="hint">media.json holds your choice. Save it in this folder, and it is used the next time.</p>

{#if choosing}<TitlesDialog survey={choosing} onclose={chosen} />{/if}

<style>
  li > p:first-child {
    font-weight: 500;
  }
</style>
