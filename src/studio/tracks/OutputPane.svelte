<script lang="ts">
  import type { MatroskaSettings } from '../../project/schema/files.ts';
  import { videoCodecOf, writesSeveralFiles } from '../../project/settings.ts';
  import { unlessEmpty } from '../state/inputs.ts';
  import { type Gesture, project } from '../state/project.svelte.ts';
  import Check from '../ui/Check.svelte';
  import Panel from '../ui/Panel.svelte';
  import Pane from './Pane.svelte';
  import SegmentField from './SegmentField.svelte';
  import SplitFields from './SplitFields.svelte';

  const { recipe } = $derived(project);
  const matroska = $derived(recipe.matroska ?? {});
  const appends = $derived(project.sequences.some((sequence) => sequence.length > 1));
  const hasUid = $derived(project.sequences.at(0)?.[0].media.info.uid !== undefined);

  const set = (changes: MatroskaSettings, gesture?: Gesture) =>
    project.edit({ matroska: unlessEmpty({ ...matroska, ...changes }) }, gesture);
</script>

<Pane>
  <div class="cards">
    <div>
      <Panel title="Split">
        <SplitFields />
        {#if recipe.split && videoCodecOf(recipe) === 'copy'}
          <p class="hint">While the video is copied, each cut falls on the next keyframe.</p>
        {/if}
        {#if writesSeveralFiles(recipe)}
          <Check
            label="Link the files, so that players go on to the next"
            checked={matroska.link}
            onchange={(on) => set({ link: on || undefined })}
          />
        {/if}
      </Panel>
    </div>
    <div>
      <Panel title="Link">
        <p class="hint">A player that follows links plays linked files in one folder as one film.</p>
        <SegmentField
          label="Previous file"
          value={matroska.previousUid}
          onchange={(previousUid, gesture) => set({ previousUid }, gesture)}
        />
        <SegmentField
          label="Next file"
          value={matroska.nextUid}
          onchange={(nextUid, gesture) => set({ nextUid }, gesture)}
        />
        {#if hasUid && !recipe.split && !recipe.append && !recipe.trims}
          <Check
            label="Keep the UID and the links of {project.inputs[0]}, so that links to it still work"
            checked={matroska.keepUids}
            onchange={(on) => set({ keepUids: on || undefined })}
          />
        {/if}
      </Panel>
    </div>
    <div>
      <Panel title="Append">
        {#if appends}
          <Check
            label="Start a chapter with each file"
            checked={recipe.generateChapters?.every === 'part'}
            onchange={(on) => project.edit({ generateChapters: on ? { every: 'part' } : undefined })}
          />
          {#if recipe.timing === 'stored'}
            <Check
              label="Join each track without a gap, for parts of one recording"
              checked={matroska.appendMode === 'track'}
              onchange={(on) => set({ appendMode: on ? 'track' : undefined })}
            />
          {/if}
        {:else}
          <p class="hint">
            To join files end to end, add them all, then choose “Append to” under each in the list of files.
          </p>
        {/if}
      </Panel>
    </div>
    <div>
      <Panel title="Timing">
        <Check
          label="Keep the times that the files are stored with, as mkvmerge does"
          checked={recipe.timing === 'stored'}
          onchange={(on) => project.edit({ timing: on ? 'stored' : undefined })}
        />
        <p class="hint">
          A copy then starts at once, but joined files must be alike. Otherwise time counts from the first picture.
        </p>
      </Panel>
    </div>
  </div>
</Pane>

<style>
  .cards {
    display: grid;
    gap: var(--space-3);
    width: min(600px, 100%);
    margin: var(--space-3) auto;

    > div {
      padding: var(--space-1);
      border: 1px solid var(--line);
      border-radius: var(--radius-large);
      background: var(--panel);
    }
  }
</style>
