import type { VideoCodecName } from './codecs.ts';
import type { Recipe } from './schema.ts';

export const burnsSubtitles = ({ tracks = [] }: Recipe): boolean =>
  tracks.some(({ keep, burn }) => keep !== false && burn);

export const changesPictures = (recipe: Recipe): boolean =>
  burnsSubtitles(recipe) ||
  recipe.script !== undefined ||
  (recipe.steps?.some((step) => step.enabled !== false) ?? false);

export const soundSettings = (recipe: Recipe): Recipe['audio'][] => [
  recipe.audio,
  ...(recipe.tracks ?? []).map(({ audio }) => audio && { ...(audio.codec ? {} : recipe.audio), ...audio }),
];

const changesSound = ({ tracks = [] }: Recipe): boolean =>
  tracks.some(({ keep, steps }) => keep !== false && steps?.some(({ enabled }) => enabled !== false));

export const encodesSound = (recipe: Recipe): boolean =>
  changesSound(recipe) ||
  soundSettings(recipe).some((audio) => audio?.codec && audio.codec !== 'copy' && audio.codec !== 'none');

/** The ways to part a tape by what is on it. */
export type Parting = 'dates' | 'blanks';

/** A camera that has been off for this many seconds is at another event. */
export const EVENT_GAP = 30 * 60;

export const isParting = (value: unknown): value is Parting => value === 'dates' || value === 'blanks';

/** The first of those that a recipe's files, chapters or copies go by. */
export const partingOf = ({ split, generateChapters, copies = [] }: Recipe): Parting | undefined =>
  [split, generateChapters?.every, ...copies.map((copy) => copy.split)].find(isParting);

/** Whether the output is a numbered series. Parts that are all joined make one file, under the plain name. */
export function writesSeveralFiles({ split }: Recipe): boolean {
  if (typeof split !== 'object') return split !== undefined;
  const parts = 'parts' in split ? split.parts : 'frameParts' in split ? split.frameParts : undefined;
  return parts?.slice(1).some(({ joined }) => !joined) ?? true;
}

/** Whether frames are left out, and nothing else is done to the pictures. The studio then cuts smartly by default. */
export const onlyCuts = (recipe: Recipe): boolean =>
  Boolean(recipe.trims?.length || recipe.shared?.length) && !changesPictures(recipe) && !recipe.source?.applyPulldown;

/** In the studio, which takes that for its default. */
export const cutsSmartly = (recipe: Recipe): boolean =>
  (recipe.video ? recipe.video.codec === 'smart' : onlyCuts(recipe)) &&
  !recipe.plays &&
  !recipe.size &&
  recipe.container !== 'webm';

/** The video codec that a recipe names or implies. */
export function videoCodecOf(recipe: Recipe): VideoCodecName {
  const untouched =
    !changesPictures(recipe) && !recipe.trims?.length && !recipe.shared?.length && !recipe.source?.applyPulldown;
  const { video = {}, size, plays } = recipe;
  const asksEncoder = size ?? video.resolution ?? (plays && Object.values(video).some((value) => value !== undefined));
  return video.codec ?? (untouched && !asksEncoder ? 'copy' : 'x264');
}
