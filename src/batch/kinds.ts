// The kinds of folder, in the order in which they are tried. The page can load this file: each planner loads on demand.
import { importOnce } from '../platform/import-once.ts';
import type { FolderKind } from './kind.ts';

export const KIND_NAMES = ['camera', 'discs', 'template', 'sidecars', 'library'] as const;

export type KindName = (typeof KIND_NAMES)[number];

export const KINDS: Record<KindName, { readonly title: string; load(): Promise<unknown> }> = {
  camera: { title: 'A camera card', load: importOnce(async () => (await import('./camera/camera.ts')).camera) },
  discs: { title: 'Discs', load: importOnce(async () => (await import('./discs/discs.ts')).discs) },
  template: {
    title: 'A season with a template',
    load: importOnce(async () => (await import('./template/kind.ts')).template),
  },
  sidecars: {
    title: 'Videos and their subtitles',
    load: importOnce(async () => (await import('./sidecars/kind.ts')).sidecars),
  },
  library: {
    title: 'Downloads for a library',
    load: importOnce(async () => (await import('./library.ts')).library),
  },
};

/** A kind is only ever given back the settings and details of its own. */
export const loadKind = (name: KindName): Promise<FolderKind> => KINDS[name].load() as Promise<FolderKind>;
