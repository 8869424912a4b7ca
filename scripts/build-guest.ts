import { writeFileSync } from 'node:fs';
import { build, type Rolldown } from 'vite';

/** Bundles src/script/guest into the text that a sandbox starts with, which source imports as '#guest'. */
export async function buildGuest(): Promise<void> {
  const [{ output }] = (await build({
    configFile: false,
    logLevel: 'warn',
    build: {
      write: false,
      target: 'es2022',
      lib: { entry: 'src/script/guest/main.ts', formats: ['iife'], name: 'start' },
      // It takes a few functions from modules whose other exports need the engine.
      rolldownOptions: { treeshake: { moduleSideEffects: false } },
    },
  })) as Rolldown.RolldownOutput[];
  const text = `(() => { ${output[0].code}\nreturn start; })()`;
  writeFileSync('build/guest.ts', `export default ${JSON.stringify(text)} as string;\n`);
}
