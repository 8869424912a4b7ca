import wasm from '@jitl/quickjs-wasmfile-release-sync/wasm?url';
import { UserError } from '../errors.ts';

export async function loadQuickJs(): Promise<WebAssembly.Module> {
  const response = await fetch(wasm).catch(() => undefined);
  if (!response?.ok) throw new UserError('The sandbox could not be loaded. Go online once, then try again.');
  return WebAssembly.compile(await response.arrayBuffer());
}
