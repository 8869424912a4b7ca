export type DialogName = 'commands' | 'help' | 'export' | 'share' | 'plugins' | 'steps as script';

/**
 * The title of the workspace on screen, and the dialog over it. They stand apart from `shell`, so that a workspace's
 * own code can set them.
 */
export const place = $state<{ title: string; dialog?: DialogName }>({ title: 'Restore' });
