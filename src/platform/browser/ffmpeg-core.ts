import threadedScript from '@ffmpeg/core-mt?url';
import threadedWasm from '@ffmpeg/core-mt/wasm?url';
import threadScript from '@ffmpeg/core-mt/worker?url&no-inline';
import script from '@ffmpeg/core?url';
import wasm from '@ffmpeg/core/wasm?url';
import { UserError } from '../errors.ts';
import type { FfmpegCore } from '../host.ts';

const absolute = (url: string): string => new URL(url, import.meta.url).href;

export async function loadFfmpegCore(threaded: boolean): Promise<FfmpegCore> {
  const response = await fetch(threaded ? threadedWasm : wasm).catch(() => undefined);
  if (!response?.ok) {
    throw new UserError(
      `The ${threaded ? 'x265 encoder' : 'codecs'} could not be loaded. Go online once, then try again.`,
    );
  }
  // Streaming lets the browser cache the machine code, but needs a media type that not every host sends.
  const streamable = response.headers.get('Content-Type') === 'application/wasm';
  const module = await (streamable
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer()));
  return threaded
    ? { module, scriptUrl: absolute(threadedScript), threadUrl: absolute(threadScript) }
    : { module, scriptUrl: absolute(script) };
}
