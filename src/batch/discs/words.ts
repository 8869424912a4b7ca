import { formatClock } from '../../sidecars/clock.ts';
import type { Title } from './disc.ts';

export function titleName(id: string): string {
  const [name, angle] = id.split(':');
  return `${/^\d+$/.test(name) ? `Title ${Number(name)}` : name}${angle ? `, angle ${angle}` : ''}`;
}

export const chapterCount = ({ length }: readonly unknown[]): string =>
  `${length} ${length === 1 ? 'chapter' : 'chapters'}`;

/** As in "1:49:13, 7 chapters". */
export const titleFacts = ({ duration, chapters }: Title): string =>
  `${formatClock(duration).replace(/^0|\.\d+$/g, '')}, ${chapterCount(chapters)}`;
