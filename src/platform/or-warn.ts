import { isUserError } from './errors.ts';

/** Turns a fault in one file into a warning, so that the others can still be read. */
export async function orWarn<T>(work: Promise<T>, warnings: string[]): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!isUserError(error)) throw error;
    warnings.push(error.message);
    return undefined;
  }
}
