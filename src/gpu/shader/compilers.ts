// glslang and naga weigh 3 MB between them, so they are loaded when the first shader needs them.
import { UserError } from '../../platform/errors.ts';
import { importOnce } from '../../platform/import-once.ts';

const importGlslang = importOnce(() => import('@webgpu/glslang/dist/web-devel-onefile/glslang.js'));
const importNaga = importOnce(() => import('naga-wasm'));

export type Stage = 'fragment' | 'compute';

export interface Compilers {
  /** Gives the compiler's messages if the program has an error. */
  toSpirv(glsl: string, stage: Stage): Uint32Array | string[];
  toWgsl(spirv: Uint32Array): string;
}

async function load(): Promise<Compilers> {
  const [{ default: start }, naga] = await Promise.all([importGlslang(), importNaga()]);
  // glslang reports only to the console, whose functions it takes as it starts.
  const messages: string[] = [];
  const { log, warn } = console;
  console.log = console.warn = (line: string) => void messages.push(line);
  const started = start();
  Object.assign(console, { log, warn });
  const [glslang] = await Promise.all([started, naga.init()]);
  return {
    toSpirv(glsl, stage) {
      messages.length = 0;
      try {
        return glslang.compileGLSL(glsl, stage, false);
      } catch {
        return [...messages];
      }
    },
    toWgsl: (source) => naga.translate({ from: 'spirv', to: 'wgsl', source }),
  };
}

let loading: Promise<Compilers> | undefined;

export function loadCompilers(): Promise<Compilers> {
  return (loading ??= load().catch((cause: unknown) => {
    loading = undefined;
    throw new UserError('the shader compiler could not be loaded. Go online once, then try again.', { cause });
  }));
}
