import { type Workspace, WORKSPACES } from '../workspaces.ts';
import { type DialogName, place } from './place.svelte.ts';

class Shell {
  get dialog(): DialogName | undefined {
    return place.dialog;
  }

  set dialog(name: DialogName | undefined) {
    place.dialog = name;
  }

  get workspace(): Workspace {
    return WORKSPACES.find(({ title }) => title === place.title) ?? WORKSPACES[0];
  }

  set workspace({ title }: Workspace) {
    place.title = title;
  }

  readonly closeDialog = (): void => void (this.dialog = undefined);
}

export const shell = new Shell();
