<script lang="ts">
  import { withExtension } from '../../platform/file-names.ts';
  import { stemOf } from '../../platform/folders.ts';
  import type { Destination } from '../services/mux.ts';
  import { service } from '../state/engine.ts';
  import { desk } from './desk.svelte.ts';
  import { type DraftTrack, factsOf, sourceOf } from './draft.ts';
  import SaveDialog from './SaveDialog.svelte';

  const { track, onclose }: { track: DraftTrack; onclose: () => void } = $props();

  const { codec, extensions } = $derived(factsOf(desk.draft, track));

  async function write(
    name: string,
    destination: Destination,
    signal: AbortSignal,
    progress: (fraction: number) => void,
  ) {
    const names = extensions.map((extension) => withExtension(name, extension));
    const ref = { name: track.source, charset: sourceOf(desk.draft, track.source).charset, id: track.id, names };
    return { names, warnings: await service('mux').saveTrack(desk.files, ref, destination, signal, progress) };
  }
</script>

<SaveDialog
  title="Extract a track"
  action="Extract"
  suggestion="{stemOf(track.source)} track {track.id}.{extensions[0]}"
  several={extensions.length > 1}
  {write}
  {onclose}
>
  <p class="soft">Saves this {codec} track on its own, as it is in {track.source}.</p>
</SaveDialog>
