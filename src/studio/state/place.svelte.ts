/** The title of the workspace on screen. It stands apart from `shell`, so that a workspace's own code can set it. */
export const place = $state({ title: 'Restore' });
