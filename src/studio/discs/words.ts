import { addressOf, type Naming } from '../../dialects/media-json/choice.ts';
import { titleName } from '../../batch/discs/words.ts';
import { roleOf, type TrackRow } from './draft.ts';

export const KIND_WORDS = { video: 'Video', audio: 'Audio', subtitle: 'Subtitles' };

/** What a title is kept as, in a few letters. */
export function roleWord(naming: Naming): string {
  const role = roleOf(naming);
  return role === 'episode' ? `S${naming.season ?? 1} E${naming.episode}` : role === 'film' ? 'Film' : 'Extra';
}

/** As in "2. TrueHD surround" and "2. AC-3 core". */
export function trackName({ choice, track }: TrackRow): string {
  const { index, core, forced } = addressOf(choice);
  if (!track) return `${index + 1}. Not on the disc`;
  if (core) return `${index + 1}. ${track.core ?? 'Its'} core`;
  return `${index + 1}. ${forced ? 'Forced lines only' : `${track.codec} ${track.form ?? ''}`.trim()}`;
}

export function trackOrigin({ choice }: TrackRow): string | undefined {
  const { source, title } = addressOf(choice);
  return title && `from ${source ? `${source.replace(/:\w{40}$/, '')}, ` : ''}${titleName(title)}`;
}
