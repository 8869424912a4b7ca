export type DialogName = 'commands' | 'help' | 'export' | 'share' | 'plugins' | 'steps as script';

/** The title of the workspace on screen, and the dialog over it. */
export const place = $state<{ title: string; dialog?: DialogName }>({ title: 'Restore' });

export const closeDialog = (): void => void (place.dialog = undefined);
