import { createServer, type Server } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { dirname } from 'node:path';
import sirv from 'sirv';
import { UserError } from '../platform/errors.ts';
import { STUDIO_HEADERS } from '../platform/isolation.ts';

const LOOPBACK = '127.0.0.1';

function studioFolder(): string {
  try {
    return dirname(createRequire(import.meta.url).resolve('#studio'));
  } catch {
    throw new UserError('The studio has not been built; run npm run build.');
  }
}

function listen(server: Server, port: number): Promise<void> {
  return new Promise((resolve, reject) => {
    server.once('error', ({ code }: NodeJS.ErrnoException) => {
      const cause = code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${code})`;
      reject(new UserError(`Port ${port} ${cause}; choose another with --port.`));
    });
    server.listen(port, LOOPBACK, resolve);
  });
}

export async function serveStudio(port: number): Promise<void> {
  const files = sirv(studioFolder(), {
    etag: true,
    setHeaders(response) {
      for (const [name, value] of Object.entries(STUDIO_HEADERS)) response.setHeader(name, value);
      response.setHeader('X-Content-Type-Options', 'nosniff');
      response.setHeader('Cache-Control', 'no-cache');
    },
  });
  const server = createServer(files);
  await listen(server, port);
  console.log(`Reweave is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
}
