import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import sirv from 'sirv';
import { STUDIO_HEADERS } from '../../../src/platform/isolation.ts';

export const STUDIO = resolve(import.meta.dirname, '../../../dist/studio');

/** Serves the built studio on a free port. `overrides` holds text to serve in place of a file, by its path. */
export async function serveStudio({ base = '/', headers = true, folder = STUDIO } = {}) {
  const files = sirv(folder, { dev: true });
  const overrides = new Map<string, string>();
  const server = createServer((request, response) => {
    if (!request.url?.startsWith(base)) return void response.writeHead(404).end();
    request.url = request.url.slice(base.length - 1);
    if (headers) for (const [name, value] of Object.entries(STUDIO_HEADERS)) response.setHeader(name, value);
    const text = overrides.get(request.url);
    if (text === undefined) files(request, response);
    else response.writeHead(200, { 'Content-Type': 'text/javascript' }).end(text);
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}`,
    overrides,
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
