// Which speaker each channel is for, by FFmpeg's names.
import type { SoundFormat } from '../../engine/sound/sound.ts';

const LAYOUTS: Record<string, string> = {
  mono: 'FC',
  stereo: 'FL+FR',
  '2.1': 'FL+FR+LFE',
  '3.0': 'FL+FR+FC',
  '3.0(back)': 'FL+FR+BC',
  '3.1': 'FL+FR+FC+LFE',
  '4.0': 'FL+FR+FC+BC',
  quad: 'FL+FR+BL+BR',
  'quad(side)': 'FL+FR+SL+SR',
  '4.1': 'FL+FR+FC+LFE+BC',
  '5.0': 'FL+FR+FC+BL+BR',
  '5.0(side)': 'FL+FR+FC+SL+SR',
  '5.1': 'FL+FR+FC+LFE+BL+BR',
  '5.1(side)': 'FL+FR+FC+LFE+SL+SR',
  '6.0': 'FL+FR+FC+BC+SL+SR',
  '6.0(front)': 'FL+FR+FLC+FRC+SL+SR',
  hexagonal: 'FL+FR+FC+BL+BR+BC',
  '6.1': 'FL+FR+FC+LFE+BC+SL+SR',
  '6.1(back)': 'FL+FR+FC+LFE+BL+BR+BC',
  '6.1(front)': 'FL+FR+LFE+FLC+FRC+SL+SR',
  '7.0': 'FL+FR+FC+BL+BR+SL+SR',
  '7.0(front)': 'FL+FR+FC+FLC+FRC+SL+SR',
  '7.1': 'FL+FR+FC+LFE+BL+BR+SL+SR',
  '7.1(wide)': 'FL+FR+FC+LFE+BL+BR+FLC+FRC',
  '7.1(wide-side)': 'FL+FR+FC+LFE+FLC+FRC+SL+SR',
  octagonal: 'FL+FR+FC+BL+BR+BC+SL+SR',
};

/** The usual layout for one channel, for two, and so on. */
export const USUAL_LAYOUTS = ['mono', 'stereo', '3.0', 'quad', '5.0', '5.1', '6.1', '7.1'];

/** Channels that nothing names are taken as the usual layout, and any more than eight as pairs. */
export function speakersOf({ channels, layout = '' }: Omit<SoundFormat, 'sampleRate'>): string[] {
  // A layout with no name of its own reads "3 channels (FL+FR+SL)".
  const lists = [LAYOUTS[layout], /[A-Z]\w+(\+\w+)+/.exec(layout)?.[0], LAYOUTS[USUAL_LAYOUTS[channels - 1]]];
  const named = lists.map((list) => list?.split('+')).find((speakers) => speakers?.length === channels);
  return named ?? Array.from({ length: channels }, (_, channel) => (channel % 2 ? 'FR' : 'FL'));
}

export const isBass = (speaker: string): boolean => speaker.startsWith('LFE');

export const isSurround = (speaker: string): boolean => /^T?[BS]/.test(speaker);

export function sideOf(speaker: string): 'left' | 'right' | 'centre' {
  if (/L$|^FLC$/.test(speaker)) return 'left';
  return /R$|^FRC$/.test(speaker) ? 'right' : 'centre';
}
