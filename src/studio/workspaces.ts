import type { LucideIcon } from '@lucide/svelte';
import CodeXml from '@lucide/svelte/icons/code-xml';
import Layers from '@lucide/svelte/icons/layers';
import ListVideo from '@lucide/svelte/icons/list-video';
import Rows4 from '@lucide/svelte/icons/rows-4';
import Scissors from '@lucide/svelte/icons/scissors';
import WandSparkles from '@lucide/svelte/icons/wand-sparkles';
import type { Component } from 'svelte';
import { place } from './state/place.svelte.ts';

export interface Workspace {
  readonly title: string;
  readonly icon: LucideIcon;
  /** It shows the project's pictures, which must have been indexed. */
  readonly needsVideo: boolean;
  /** It is no view of the open project. For any other, the first screen stands in until one is open. */
  readonly standsAlone?: true;
  /** Its component fills the window below the top bar, and starts afresh for each video. */
  load(): Promise<{ default: Component }>;
}

/** In the order of the top bar. */
export const WORKSPACES: readonly Workspace[] = [
  { title: 'Restore', icon: WandSparkles, needsVideo: true, load: () => import('./restore/Restore.svelte') },
  { title: 'Fields', icon: Rows4, needsVideo: true, load: () => import('./fields/Fields.svelte') },
  { title: 'Cut', icon: Scissors, needsVideo: true, load: () => import('./cut/Cut.svelte') },
  { title: 'Tracks', icon: Layers, needsVideo: false, load: () => import('./tracks/Tracks.svelte') },
  { title: 'Batch', icon: ListVideo, needsVideo: false, standsAlone: true, load: () => import('./batch/Batch.svelte') },
  { title: 'Script', icon: CodeXml, needsVideo: true, load: () => import('./script/Script.svelte') },
];

export const currentWorkspace = (): Workspace => WORKSPACES.find(({ title }) => title === place.title) ?? WORKSPACES[0];
