import AudioLines from '@lucide/svelte/icons/audio-lines';
import Binary from '@lucide/svelte/icons/binary';
import Captions from '@lucide/svelte/icons/captions';
import Film from '@lucide/svelte/icons/film';

export const KIND_ICONS = { video: Film, audio: AudioLines, subtitles: Captions, other: Binary };
