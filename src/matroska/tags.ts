import type { Tag, Track } from './model.ts';

/** A UID of 0 stands for every track, which makes a tag as good as global. */
export const isTrackTag = ({ targets }: Tag): boolean => targets.trackUids?.some((uid) => uid !== 0n) ?? false;

export const tagsOfTrack = ({ uid }: Track, tags: readonly Tag[]): Tag[] =>
  tags.filter(({ targets }) => uid && targets.trackUids?.includes(uid));
