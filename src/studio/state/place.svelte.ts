export type DialogName = 'commands' | 'help' | 'export' | 'share' | 'plugins' | 'steps as script';

/** The title of the workspace on screen, the dialog over it, and how far an export has got, in per cent. */
export const place = $state<{ title: string; dialog?: DialogName; percent?: number }>({ title: 'Restore' });

export const closeDialog = (): void => void (place.dialog = undefined);
