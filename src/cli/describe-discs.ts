import { discId } from '../dialects/media-json/choice.ts';
import { type Disc, type DiscTrack, type Title, TRACK_KINDS } from '../media/discs/disc.ts';
import { findDiscs, noDiscs } from '../batch/discs/find-discs.ts';
import { counted } from '../platform/words.ts';
import { openDirectory } from '../platform/node/folders.ts';
import { formatClock, SECOND } from '../sidecars/clock.ts';

/** Its times are in seconds. */
type TitleFacts = Omit<Title, 'layout' | 'chapters'> & { readonly chapters: readonly number[] };
type DiscFacts = Omit<Disc, 'titles'> & { readonly id: string; readonly titles: readonly TitleFacts[] };

export async function describeDiscs(path: string): Promise<DiscFacts[]> {
  const folder = await openDirectory(path);
  const discs = await findDiscs(folder);
  if (discs.length === 0) throw noDiscs(folder);
  return discs.map((disc) => ({
    id: discId(disc, discs),
    ...disc,
    titles: disc.titles.map(({ id, duration, chapters, tracks, problem }) => ({
      id,
      duration: duration / SECOND,
      chapters: chapters.map(({ start }) => start / SECOND),
      tracks,
      problem,
    })),
  }));
}

const trackWords = ({ codec, form, language, core, commentary, forced }: DiscTrack) =>
  [codec, form, language, core && `${core} core`, commentary && 'commentary', forced && 'forced']
    .filter(Boolean)
    .join(', ');

function titleLines({ id, duration, chapters, tracks, problem }: TitleFacts): string[] {
  return [
    `  ${id}  ${formatClock(duration * SECOND)}, ${counted(chapters, 'chapter')}`,
    ...TRACK_KINDS.flatMap((kind) => tracks[kind].map((track, index) => `    ${kind} ${index}: ${trackWords(track)}`)),
    ...(problem ? [`    ${problem}`] : []),
  ];
}

export function summarise(discs: readonly DiscFacts[]): string {
  const blocks = discs.map(({ id, format, problem, warnings, titles }) => [
    `${id} (${format})`,
    ...[...(problem ? [problem] : []), ...warnings].map((line) => `  ${line}`),
    ...titles.flatMap(titleLines),
  ]);
  return blocks.map((lines) => lines.join('\n')).join('\n\n');
}
