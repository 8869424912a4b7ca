import { type Workspace, WORKSPACES } from '../workspaces.ts';
import { place } from './place.svelte.ts';

export type DialogName = 'commands' | 'help' | 'export' | 'share' | 'plugins' | 'steps as script';

class Shell {
  dialog = $state<DialogName>();

  get workspace(): Workspace {
    return WORKSPACES.find(({ title }) => title === place.title) ?? WORKSPACES[0];
  }

  set workspace({ title }: Workspace) {
    place.title = title;
  }

  readonly closeDialog = (): void => void (this.dialog = undefined);
}

export const shell = new Shell();
