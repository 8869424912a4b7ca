export type DialogName = 'commands' | 'help' | 'export' | 'mkvmerge' | 'share' | 'plugins' | 'steps as script';

/** The title of the workspace on screen, the dialog over it, and how far an export has got, in per cent. */
export const place = $state<{ title: string; dialog?: DialogName; percent?: number }>({ title: 'Restore' });

/** Where a tab was, so that a reload comes back to it. */
interface Bookmark {
  readonly workspace: string;
  /** The key of the open project. */
  readonly project?: string;
  readonly frame: number;
}

const BOOKMARK = 'reweave-place';

export function leaveBookmark(bookmark: Bookmark): void {
  try {
    sessionStorage.setItem(BOOKMARK, JSON.stringify(bookmark));
  } catch {
    // Where storage is forbidden, a reload starts afresh.
  }
}

export function readBookmark(): Bookmark | undefined {
  try {
    return (JSON.parse(sessionStorage.getItem(BOOKMARK) ?? 'null') as Bookmark | null) ?? undefined;
  } catch {
    return undefined;
  }
}

export const closeDialog = (): void => void (place.dialog = undefined);
