import wasm from 'pyodide/pyodide.asm.wasm?url';
import library from 'pyodide/python_stdlib.zip?url';
import type { PythonBuild } from '../host.ts';
import { keepOffline } from './offline.ts';

export async function loadPython(): Promise<PythonBuild> {
  const urls = [wasm, library].map((url) => new URL(url, import.meta.url).href);
  await keepOffline('Python', urls);
  const [code, zip] = await Promise.all(urls.map(async (url) => (await fetch(url)).arrayBuffer()));
  return { module: await WebAssembly.compile(code), library: new Uint8Array(zip) };
}
