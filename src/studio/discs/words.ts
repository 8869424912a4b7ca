import { addressOf } from '../../batch/discs/choice.ts';
import type { Title } from '../../batch/discs/disc.ts';
import { countOf, formatTime } from '../ui/format.ts';
import type { TrackRow } from './draft.ts';

export const KIND_WORDS = { video: 'Video', audio: 'Audio', subtitle: 'Subtitles' };

export function titleName(id: string): string {
  const [name, angle] = id.split(':');
  return `${/^\d+$/.test(name) ? `Title ${Number(name)}` : name}${angle ? `, angle ${angle}` : ''}`;
}

export const titleFacts = ({ duration, chapters }: Title): string =>
  `${formatTime(duration / 1e9).replace(/^0|\.\d+$/g, '')}, ${countOf(chapters.length, 'chapter')}`;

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
