<script lang="ts">
  import { flushSync } from 'svelte';
  import { allCommands, type Command, isEnabled } from '../state/commands.svelte.ts';
  import { closeDialog } from '../state/place.svelte.ts';
  import Dialog from '../ui/Dialog.svelte';
  import SearchList from '../ui/SearchList.svelte';
  import Keys from './Keys.svelte';

  function onpick(command: Command) {
    // Closing gives the focus back, which must come before the command moves it.
    flushSync(closeDialog);
    command.run();
  }
</script>

<Dialog title="Commands" width={480} onclose={closeDialog}>
  <SearchList
    label="Search commands"
    items={allCommands().filter(isEnabled)}
    describe={({ title, group }) => ({ names: [title], about: group, group })}
    {onpick}
  >
    {#snippet row({ title, keys })}
      <span class="row"><span class="grow">{title}</span><Keys {keys} /></span>
    {/snippet}
  </SearchList>
</Dialog>
