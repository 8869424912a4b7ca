import type { LucideIcon } from '@lucide/svelte';
import Brush from '@lucide/svelte/icons/brush';
import Disc3 from '@lucide/svelte/icons/disc-3';
import Maximize2 from '@lucide/svelte/icons/maximize-2';
import Package from '@lucide/svelte/icons/package';
import SunMedium from '@lucide/svelte/icons/sun-medium';
import Videotape from '@lucide/svelte/icons/videotape';
import type { PresetName } from '../../project/preset-names.ts';

/** `auto` and `restore` have no card: they are "Apply fix". */
export const PRESET_ICONS: Record<Exclude<PresetName, 'auto' | 'restore'>, LucideIcon> = {
  'dvd-film': Disc3,
  'home-video': Videotape,
  'anime-clean-up': Brush,
  'hdr-to-sdr': SunMedium,
  'upscale-to-hd': Maximize2,
  'remux-only': Package,
};
