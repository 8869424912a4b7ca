// The kinds of folder, in the order in which they are tried. The page can load this file: each planner loads on demand.
import type { FolderKind } from './kind.ts';

export const KINDS = {
  camera: { title: 'A camera card', load: async () => (await import('./camera/camera.ts')).camera },
  discs: { title: 'Discs', load: async () => (await import('./discs/discs.ts')).discs },
  template: { title: 'A season with a template', load: async () => (await import('./template/kind.ts')).template },
  sidecars: { title: 'Videos and their subtitles', load: async () => (await import('./sidecars/kind.ts')).sidecars },
  library: { title: 'Downloads for a library', load: async () => (await import('./library.ts')).library },
};

export type KindName = keyof typeof KINDS;

export const KIND_NAMES = Object.keys(KINDS) as KindName[];

/** A kind is only ever given back the settings and details of its own. */
export const loadKind = (name: KindName): Promise<FolderKind> => KINDS[name].load() as Promise<FolderKind>;
