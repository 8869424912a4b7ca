// Runtimes that few users need are left out of the install, and kept for use offline from their first use on.
import { UserError } from '../errors.ts';

/** The name of the service worker's cache of codecs and runtimes. */
export const codecCache = (scope: string): string => `codecs-${scope}`;

/**
 * Downloads the files of a runtime, unless they are kept already. The service worker would keep them as they pass, but
 * on a first visit it may not have started yet. Their names must match its `ON_DEMAND`.
 */
export async function keepOffline(called: string, urls: readonly string[]): Promise<void> {
  async function keep(url: string): Promise<void> {
    // Without storage, or with no room in it, the runtime still works online.
    const cache = await globalThis.caches?.open(codecCache(new URL('..', url).href)).catch(() => undefined);
    if (await cache?.match(url)) return;
    const response = await fetch(url).catch(() => undefined);
    if (!response?.ok) throw new UserError(`${called} could not be loaded. Go online once, then try again.`);
    if (!(await cache?.match(url))) await cache?.put(url, response).catch(() => undefined);
  }
  await Promise.all(urls.map(keep));
}
