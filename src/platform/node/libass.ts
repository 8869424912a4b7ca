import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { libassIn, type StartLibass } from '../libass.ts';

const readAsset = (path: string) => readFile(createRequire(import.meta.url).resolve(`jassub/dist/${path}`));

/** The script is built for a browser, so it runs as a function, with stand-ins for the globals that it reads and sets. */
export const startLibass: StartLibass = async (hear) => {
  const [script, wasm] = await Promise.all(['js', 'wasm'].map((kind) => readAsset(`wasm/jassub-worker.${kind}`)));
  const body = String(script)
    .replace('export default Module', 'return Module')
    .replaceAll('import.meta.url', '"file:/"');
  const scope = { name: '', Worker: Object };
  const globals = {
    self: scope,
    globalThis: scope,
    navigator: { userAgent: '', hardwareConcurrency: 1 },
    fetch: async () => new Response(wasm, { headers: { 'Content-Type': 'application/wasm' } }),
  };
  const startModule = compileFunction(body, Object.keys(globals))(...Object.values(globals));
  return libassIn(scope, await startModule({ __out: hear, __err: hear }));
};

export const readBuiltInFont = (): Promise<Uint8Array> => readAsset('default.woff2');
