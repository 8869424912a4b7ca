<script lang="ts">
  import { makesSeveralFiles } from '../../dialects/mkvmerge/plan.ts';
  import type { Destination } from '../services/mux.ts';
  import { service } from '../state/engine.ts';
  import Facts from '../ui/Facts.svelte';
  import { desk } from './desk.svelte.ts';
  import { editionsOf, factsOf, listedTracks, titleOf } from './draft.ts';
  import { outline } from './outline.ts';
  import SaveDialog from './SaveDialog.svelte';
  import { suggestedName, toJob } from './to-plan.ts';

  const { onclose }: { onclose: () => void } = $props();

  const { draft } = desk;
  const several = makesSeveralFiles(draft.output);
  const kept = listedTracks(draft).filter((track) => track.kept);
  const facts = {
    Title: titleOf(draft),
    Tracks: kept.map((track) => factsOf(draft, track).codec).join(', '),
    Chapters: String(editionsOf(draft).flatMap(({ chapters }) => outline(chapters)).length || ''),
    Appended: draft.sources.flatMap(({ name, follows }) => (follows ? [name] : [])).join(', '),
    Split: several && 'Into numbered files',
  };

  function write(name: string, destination: Destination, signal: AbortSignal, progress: (fraction: number) => void) {
    const { plan, sidecars } = toJob(draft, name, desk.files);
    const written = [...sidecars].map(([file, text]) => [file, new File([text], file)] as const);
    return service('mux').write(plan, new Map([...desk.files, ...written]), destination, signal, progress);
  }
</script>

<SaveDialog title="Export" action="Start export" suggestion={suggestedName(draft)} {several} {write} {onclose}>
  <p class="soft">The tracks are copied as they are, so nothing loses quality.</p>
  <Facts {facts} />
</SaveDialog>
