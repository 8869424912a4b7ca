import { WORKSPACES } from '../workspaces.ts';

export type DialogName = 'commands' | 'help' | 'export' | 'share';

class Shell {
  workspace = $state.raw(WORKSPACES[0]);
  dialog = $state<DialogName>();

  readonly closeDialog = (): void => void (this.dialog = undefined);
}

export const shell = new Shell();
