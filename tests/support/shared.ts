import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** A path in the folder of third-party samples and reference outputs, which sits beside the checkout. */
export const shared = (...parts: string[]) => resolve(import.meta.dirname, '../../../shared', ...parts);

/** Tests that read that folder skip when it is absent. */
export const hasShared = existsSync(shared('samples'));
