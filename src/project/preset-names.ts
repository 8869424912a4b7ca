// The ready presets by name. This file has no imports, so the page can load it.

export const READY_PRESETS = {
  auto: { title: 'Fix interlacing', summary: 'Applies the fix that the diagnosis suggests, and nothing else.' },
  restore: {
    title: 'Fix all that is found',
    summary: 'Repairs every fault of the picture and the sound that is found for sure, and leaves the rest.',
  },
  'dvd-film': {
    title: 'DVD film',
    summary: 'Gets the film’s own frames back, and compresses them with the sound and subtitles untouched.',
  },
  'home-video': {
    title: 'Home video',
    summary:
      'Keeps the smooth motion of a tape or camcorder, calms its noise, mends its sound, and makes it play anywhere.',
  },
  'anime-clean-up': {
    title: 'Anime clean-up',
    summary: 'Fixes the fields, then removes halos, jagged lines and banding from drawn pictures.',
  },
  'hdr-to-sdr': { title: 'HDR to SDR', summary: 'Makes HDR video look right on an ordinary screen.' },
  'upscale-to-hd': {
    title: 'Upscale to HD',
    summary: 'Enlarges to 1080 lines with recovered detail, square pixels and the colours of HD.',
  },
  'remux-only': { title: 'Remux only', summary: 'Copies every track into a new file, and changes no pixel.' },
} as const;

export type PresetName = keyof typeof READY_PRESETS;

export const PRESET_NAMES = Object.keys(READY_PRESETS) as PresetName[];

/** Whether a choice adds `plays: "anywhere"` to its recipe, where the output is an MP4. */
export const playsAnywhere = (choice: unknown): boolean => choice === 'home-video';

const lettersOf = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');

/** Takes a preset's name or its title, in any case. */
export const findPreset = (text: string): PresetName | undefined =>
  PRESET_NAMES.find((name) => [name, READY_PRESETS[name].title].map(lettersOf).includes(lettersOf(text)));
