import { importOnce } from '../../platform/import-once.ts';

/**
 * The modules that run in the engine worker, each loaded on first use. The page calls their exported functions through
 * `service(name)`. `session.ts` gives them the engine and the open video.
 */
const SERVICES = {
  album: importOnce(() => import('./album.ts')),
  avisynth: importOnce(() => import('./avisynth.ts')),
  batch: importOnce(() => import('./batch.ts')),
  borders: importOnce(() => import('./borders.ts')),
  compare: importOnce(() => import('./compare.ts')),
  cut: importOnce(() => import('./cut.ts')),
  cutLists: importOnce(() => import('./cut-lists.ts')),
  device: importOnce(() => import('./device.ts')),
  examine: importOnce(() => import('./examine.ts')),
  exports: importOnce(() => import('./exports.ts')),
  fields: importOnce(() => import('./fields.ts')),
  findings: importOnce(() => import('./findings.ts')),
  fonts: importOnce(() => import('./fonts.ts')),
  preview: importOnce(() => import('./preview.ts')),
  recipes: importOnce(() => import('./recipes.ts')),
  sample: importOnce(() => import('../../media/sample/make-sample.ts')),
  scripts: importOnce(() => import('./scripts.ts')),
  shaders: importOnce(() => import('./shaders.ts')),
  sound: importOnce(() => import('./sound.ts')),
  source: importOnce(() => import('./source.ts')),
  subtitles: importOnce(() => import('./subtitles.ts')),
  tracks: importOnce(() => import('./tracks.ts')),
  vapoursynth: importOnce(() => import('./vapoursynth.ts')),
  viewer: importOnce(() => import('./viewer.ts')),
};

export type Services = { [Name in keyof typeof SERVICES]: Awaited<ReturnType<(typeof SERVICES)[Name]>> };

export const loadService = (name: keyof Services): Promise<Record<string, unknown>> => SERVICES[name]();
