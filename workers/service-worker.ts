// Keeps the studio for use offline, and supplies cross-origin isolation and the content policy where the host does not.
import { addPlugins, cleanupOutdatedCaches, type PrecacheEntry, precacheAndRoute } from 'workbox-precaching';
import { codecCache } from '../src/platform/browser/offline.ts';
import { ISOLATION_HEADERS, STUDIO_HEADERS } from '../src/platform/isolation.ts';

interface LifetimeEvent extends Event {
  waitUntil(work: Promise<unknown>): void;
}

interface Events {
  install: LifetimeEvent;
  activate: LifetimeEvent;
  message: LifetimeEvent & MessageEvent<{ type?: string }>;
  fetch: LifetimeEvent & { request: Request; respondWith(response: Promise<Response>): void };
}

// TypeScript cannot load its worker types beside those of the DOM.
declare const self: {
  __WB_MANIFEST: PrecacheEntry[];
  registration: ServiceWorkerRegistration;
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener<Type extends keyof Events>(type: Type, listener: (event: Events[Type]) => void): void;
};

const { scope } = self.registration;
const CODEC_CACHE = codecCache(scope);
const files = self.__WB_MANIFEST;
/** Runtimes that few users need. They are kept with the codecs, but only once they have been used. */
const ON_DEMAND = /^assets\/(ort|pyodide|python_stdlib)[.-]/;
const isCodec = ({ url }: PrecacheEntry) => url.endsWith('.wasm') || ON_DEMAND.test(url);
const addressOf = ({ url }: PrecacheEntry) => new URL(url, scope).href;
// Their names hold a hash of their content, so a cached one never goes stale.
const codecs = files.filter(isCodec).map(addressOf);
const installed = files.filter((file) => isCodec(file) && !ON_DEMAND.test(file.url)).map(addressOf);
const downloads = new Map<string, Promise<void>>();

function isolated(response: Response): Response {
  const headers = new Headers(response.headers);
  for (const [name, value] of Object.entries(STUDIO_HEADERS)) headers.set(name, value);
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

/** Downloads a codec once, however many ask for it. */
async function keepCodec(url: string): Promise<Response | undefined> {
  const cache = await caches.open(CODEC_CACHE);
  if (!(await cache.match(url))) {
    const download = downloads.get(url) ?? cache.add(url).finally(() => downloads.delete(url));
    downloads.set(url, download);
    await download;
  }
  return cache.match(url);
}

const keepCodecs = () => Promise.all(installed.map(keepCodec));

async function dropOldCodecs(): Promise<void> {
  const cache = await caches.open(CODEC_CACHE);
  for (const request of await cache.keys()) if (!codecs.includes(request.url)) await cache.delete(request);
}

/** On a first visit to a host without the headers, the page cannot start until this worker has. */
async function isPageWaiting(): Promise<boolean> {
  if (self.registration.active) return false;
  const { headers } = await fetch(new URL('index.html', scope), { method: 'HEAD' });
  return !Object.keys(ISOLATION_HEADERS).every((name) => headers.has(name));
}

addPlugins([{ handlerWillRespond: async ({ response }) => isolated(response) }]);
precacheAndRoute(
  files.filter((file) => !isCodec(file)),
  { ignoreURLParametersMatching: [/./] },
);
cleanupOutdatedCaches();

// The codecs are tens of megabytes. A page that is waiting starts without them, and asks for them then.
self.addEventListener('install', (event) =>
  event.waitUntil(isPageWaiting().then((waiting) => (waiting ? undefined : keepCodecs()))),
);

self.addEventListener('activate', (event) => event.waitUntil(dropOldCodecs().then(() => self.clients.claim())));

self.addEventListener('message', (event) => {
  if (event.data.type === 'SKIP_WAITING') event.waitUntil(self.skipWaiting());
  if (event.data.type === 'KEEP_CODECS') event.waitUntil(keepCodecs().then(() => event.ports[0].postMessage(true)));
});

self.addEventListener('fetch', (event) => {
  const { url } = event.request;
  if (!codecs.includes(url)) return;
  // With no room to keep it, the codec still works online.
  const kept = keepCodec(url).catch(() => undefined);
  event.respondWith(kept.then((response) => response ?? fetch(url)).then(isolated));
});
