<script lang="ts">
  import { listening } from '../sound/listening.svelte.ts';
  import SoundPanel from '../sound/SoundPanel.svelte';
  import StepList from '../steps/StepList.svelte';
  import ChapterList from '../timeline/ChapterList.svelte';
  import MarkButtons from '../timeline/MarkButtons.svelte';
  import RangeList from '../timeline/RangeList.svelte';
  import Strip from '../timeline/Strip.svelte';
  import Transport from '../timeline/Transport.svelte';
  import ViewerLayout from '../ui/ViewerLayout.svelte';
  import Viewer from '../viewer/Viewer.svelte';
  import Findings from './Findings.svelte';
  import ResultPanel from './ResultPanel.svelte';
  import SourcePanel from './SourcePanel.svelte';
</script>

<ViewerLayout>
  {#snippet left()}
    <Findings />
    <SourcePanel />
    <RangeList />
    <ChapterList />
  {/snippet}
  {#snippet viewer()}<Viewer />{/snippet}
  {#snippet right()}
    <section aria-label="Steps">
      <StepList />
      {#if listening.row?.kept}<SoundPanel row={listening.row} />{/if}
    </section>
  {/snippet}
  {#snippet summary()}<ResultPanel />{/snippet}
  {#snippet timeline()}
    <Transport><MarkButtons /></Transport>
    <Strip />
  {/snippet}
</ViewerLayout>
