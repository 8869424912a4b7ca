// Per-track statistics, as the tags that mkvmerge writes and MediaInfo reads.
import { APPLICATION } from './elements/segment.ts';
import { type FrameTimer, frameTimer } from './frame-duration.ts';
import type { Packet, Tag, Track } from './model.ts';
import { formatTimestamp } from './timestamp.ts';

const FIGURES = ['BPS', 'DURATION', 'NUMBER_OF_FRAMES', 'NUMBER_OF_BYTES'];
const MOVIE_LEVEL = 50;

export class TrackStatistics {
  frames = 0;
  bytes = 0;
  start = Infinity;
  end = 0;
  private latest = -Infinity;
  private step = 0;
  private readonly timer: FrameTimer;

  constructor(readonly track: Track) {
    this.timer = frameTimer(track);
  }

  add({ time, duration, data }: Packet): void {
    // With nothing better, a frame is taken to last as long as the one before it.
    if (this.frames > 0 && time > this.latest && this.track.type !== 'subtitles') this.step = time - this.latest;
    this.latest = Math.max(this.latest, time);
    this.frames++;
    this.bytes += data.length;
    this.start = Math.min(this.start, time);
    this.end = Math.max(this.end, time + (duration ?? this.timer(data) ?? this.step));
  }

  tag(date?: Date): Tag {
    const duration = Math.max(Math.round(this.end - this.start), 0);
    const bitRate = duration > 0 ? Math.floor((this.bytes * 8e9) / duration) : 0;
    const figures = [bitRate, formatTimestamp(duration), this.frames, this.bytes];
    const simple = FIGURES.map((name, i) => ({ name, value: String(figures[i]) }));
    simple.push({ name: '_STATISTICS_WRITING_APP', value: APPLICATION });
    if (date)
      simple.push({ name: '_STATISTICS_WRITING_DATE_UTC', value: date.toISOString().slice(0, 19).replace('T', ' ') });
    simple.push({ name: '_STATISTICS_TAGS', value: FIGURES.join(' ') });
    return { targets: { typeValue: MOVIE_LEVEL, trackUids: [this.track.uid ?? 0n] }, simple };
  }
}

/** Drops the statistics that an earlier muxer wrote, which no longer hold. */
export function withoutStatistics(tags: readonly Tag[]): Tag[] {
  const isStatistic = (name: string) => FIGURES.includes(name) || name.startsWith('_STATISTICS_');
  return tags
    .map((tag) =>
      tag.targets.trackUids?.length ? { ...tag, simple: tag.simple.filter(({ name }) => !isStatistic(name)) } : tag,
    )
    .filter(({ simple }) => simple.length > 0);
}

/** Renews the statistics among the tags. */
export const withStatistics = (tags: readonly Tag[], measured: readonly TrackStatistics[], date?: Date): Tag[] => [
  ...withoutStatistics(tags),
  ...measured.map((track) => track.tag(date)),
];

/** Drops the tags of tracks that are not among these. */
export function tagsForTracks(tags: readonly Tag[], tracks: readonly Track[]): Tag[] {
  const isPresent = (uid: bigint) => uid === 0n || tracks.some((track) => track.uid === uid);
  return tags.filter(({ targets }) => !targets.trackUids?.length || targets.trackUids.some(isPresent));
}
