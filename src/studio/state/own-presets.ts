// The presets that the user has saved, as IndexedDB keeps them.
import type { DBSchema } from 'idb';
import type { Recipe } from '../../project/schema.ts';
import { lazyDatabase } from './database.ts';

export interface OwnPreset {
  readonly name: string;
  /** It has only what fits any video. */
  readonly recipe: Recipe;
  /** The files that its steps name. */
  readonly assets: readonly File[];
}

interface Schema extends DBSchema {
  presets: { key: string; value: OwnPreset };
}

const open = lazyDatabase<Schema>('reweave-presets', { presets: 'name' });

export async function listPresets(): Promise<OwnPreset[]> {
  return (await (await open()).getAll('presets')).sort((a, b) => a.name.localeCompare(b.name));
}

/** It takes the place of any that has its name. */
export const putPreset = async (preset: OwnPreset): Promise<unknown> => (await open()).put('presets', preset);

export const deletePreset = async (name: string): Promise<void> => (await open()).delete('presets', name);
