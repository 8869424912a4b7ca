import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { FfmpegCore } from '../host.ts';

export async function loadFfmpegCore(threaded: boolean): Promise<FfmpegCore> {
  // The UMD build is the one that Node 20 can load: the other is an ES module in a CommonJS package.
  const scriptUrl = pathToFileURL(
    createRequire(import.meta.url).resolve(threaded ? '@ffmpeg/core-mt' : '@ffmpeg/core'),
  );
  return {
    module: await WebAssembly.compile(await readFile(new URL('ffmpeg-core.wasm', scriptUrl))),
    scriptUrl: scriptUrl.href,
    threadUrl: threaded ? new URL('../esm/ffmpeg-core.worker.js', scriptUrl).href : undefined,
  };
}
