/** A problem that the user can act on. Its message is shown as it is, with no stack trace. */
export class UserError extends Error {
  override readonly name = 'UserError';
}

/** The one failure to write that deleting something cures. */
export class DiskFullError extends UserError {}

// Errors lose their class when they cross a worker boundary, so both checks go by name.
const nameOf = (error: unknown): unknown => (error as { name?: unknown } | null)?.name;

export const isUserError = (error: unknown): error is UserError => nameOf(error) === 'UserError';

export const isAbort = (error: unknown): boolean => nameOf(error) === 'AbortError';

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
