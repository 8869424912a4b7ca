// The kinds of folder, in the order in which they are tried. The page can load this file: each planner loads on demand.
import { importInTurn } from '../platform/import-in-turn.ts';
import type { FolderKind } from './kind.ts';

export const KIND_NAMES = ['camera', 'discs', 'template', 'sidecars', 'library'] as const;

export type KindName = (typeof KIND_NAMES)[number];

export const KINDS: Record<KindName, { readonly title: string; load(): Promise<unknown> }> = {
  camera: { title: 'A camera card', load: async () => (await importInTurn(() => import('./camera/camera.ts'))).camera },
  discs: { title: 'Discs', load: async () => (await importInTurn(() => import('./discs/discs.ts'))).discs },
  template: {
    title: 'A season with a template',
    load: async () => (await importInTurn(() => import('./template/kind.ts'))).template,
  },
  sidecars: {
    title: 'Videos and their subtitles',
    load: async () => (await importInTurn(() => import('./sidecars/kind.ts'))).sidecars,
  },
  library: {
    title: 'Downloads for a library',
    load: async () => (await importInTurn(() => import('./library.ts'))).library,
  },
};

/** A kind is only ever given back the settings and details of its own. */
export const loadKind = (name: KindName): Promise<FolderKind> => KINDS[name].load() as Promise<FolderKind>;
