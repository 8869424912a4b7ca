import { importInTurn } from '../../platform/import-in-turn.ts';

/**
 * The modules that run in the engine worker, each loaded on first use. The page calls their exported functions through
 * `service(name)`. `session.ts` gives them the engine and the open video.
 */
const SERVICES = {
  batch: () => import('./batch.ts'),
  borders: () => import('./borders.ts'),
  cut: () => import('./cut.ts'),
  cutLists: () => import('./cut-lists.ts'),
  device: () => import('./device.ts'),
  exports: () => import('./exports.ts'),
  diagnosis: () => import('./diagnosis.ts'),
  fields: () => import('./fields.ts'),
  fonts: () => import('./fonts.ts'),
  mux: () => import('./mux.ts'),
  preview: () => import('./preview.ts'),
  recipes: () => import('./recipes.ts'),
  sample: () => import('../../media/sample/make-sample.ts'),
  scripts: () => import('./scripts.ts'),
  shaders: () => import('./shaders.ts'),
  sound: () => import('./sound.ts'),
  source: () => import('./source.ts'),
  subtitles: () => import('./subtitles/index.ts'),
  viewer: () => import('./viewer.ts'),
};

export type Services = { [Name in keyof typeof SERVICES]: Awaited<ReturnType<(typeof SERVICES)[Name]>> };

const loaded = new Map<keyof Services, Promise<Record<string, unknown>>>();

export function loadService(name: keyof Services): Promise<Record<string, unknown>> {
  const known = loaded.get(name);
  if (known) return known;
  const module = importInTurn<Record<string, unknown>>(SERVICES[name]);
  loaded.set(name, module);
  module.catch(() => loaded.delete(name));
  return module;
}
