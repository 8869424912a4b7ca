import type { Component } from 'svelte';
import type { KindName } from '../../batch/kinds.ts';

/** Each change plans the folder again. There is no survey while the plan cannot be made. */
export interface PanelProps<Settings, Survey = unknown> {
  settings: Settings;
  survey: Survey | undefined;
  onchange: (settings: Settings) => void;
}

type Panel = Component<PanelProps<object>>;

/** Each kind's own controls, which go under the menu of kinds. */
const PANELS: Record<KindName, () => Promise<{ default: unknown }>> = {
  camera: () => import('../discs/CameraPanel.svelte'),
  discs: () => import('../discs/DiscPanel.svelte'),
  sidecars: () => import('./SidecarPanel.svelte'),
  template: () => import('./TemplatePanel.svelte'),
  library: () => import('./LibraryPanel.svelte'),
};

/** A panel is only ever given the settings and survey of its own kind. */
export const loadPanel = async (kind: KindName): Promise<Panel> => (await PANELS[kind]()).default as Panel;
