import { briefClock } from '../../sidecars/clock.ts';
import { counted } from '../../platform/words.ts';
import type { Title } from '../../media/discs/disc.ts';

export function titleName(id: string): string {
  const [name, angle] = id.split(':');
  return `${/^\d+$/.test(name) ? `Title ${Number(name)}` : name}${angle ? `, angle ${angle}` : ''}`;
}

/** As in "1:49:13, 7 chapters". */
export const titleFacts = ({ duration, chapters }: Title): string =>
  `${briefClock(duration)}, ${counted(chapters, 'chapter')}`;
