import threadedScript from '@ffmpeg/core-mt?url';
import threadedWasm from '@ffmpeg/core-mt/wasm?url';
import threadScript from '@ffmpeg/core-mt/worker?url&no-inline';
import ffmpegScript from '@ffmpeg/core?url';
import ffmpegWasm from '@ffmpeg/core/wasm?url';
// The package exports only a front end, which would look for these two by itself.
import av1Script from '../../../node_modules/@libav.js/variant-av1-opus/dist/libav-6.10.9.0-av1-opus.wasm.mjs?url';
import av1Wasm from '../../../node_modules/@libav.js/variant-av1-opus/dist/libav-6.10.9.0-av1-opus.wasm.wasm?url';
import { UserError } from '../errors.ts';
import type { CodecBuild, CodecBuildName } from '../host.ts';

const BUILDS: Record<CodecBuildName, { called: string; script: string; wasm: string; thread?: string }> = {
  ffmpeg: { called: 'codecs', script: ffmpegScript, wasm: ffmpegWasm },
  'ffmpeg-threaded': { called: 'x265 encoder', script: threadedScript, wasm: threadedWasm, thread: threadScript },
  av1: { called: 'AV1 decoder', script: av1Script, wasm: av1Wasm },
};

const absolute = (url: string): string => new URL(url, import.meta.url).href;

export async function loadCodecs(name: CodecBuildName): Promise<CodecBuild> {
  const { called, script, wasm, thread } = BUILDS[name];
  const response = await fetch(wasm).catch(() => undefined);
  if (!response?.ok) throw new UserError(`The ${called} could not be loaded. Go online once, then try again.`);
  // Streaming lets the browser cache the machine code, but needs a media type that not every host sends.
  const streamable = response.headers.get('Content-Type') === 'application/wasm';
  const module = await (streamable
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer()));
  return { module, scriptUrl: absolute(script), threadUrl: thread && absolute(thread) };
}
