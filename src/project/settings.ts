import { anyOf } from '../engine/params.ts';
import { UserError } from '../platform/errors.ts';
import { LOSSY_AUDIO, MOST_BITRATE, VIDEO_CODECS, type VideoCodecName } from './codecs.ts';
import type { Recipe } from './schema.ts';

export const burnsSubtitles = ({ tracks = [] }: Recipe): boolean =>
  tracks.some(({ keep, burn }) => keep !== false && burn);

export const changesPictures = (recipe: Recipe): boolean =>
  burnsSubtitles(recipe) ||
  recipe.script !== undefined ||
  (recipe.steps?.some((step) => step.enabled !== false) ?? false);

const soundSettings = (recipe: Recipe) => [
  recipe.audio,
  ...(recipe.tracks ?? []).map(({ audio }) => audio && { ...(audio.codec ? {} : recipe.audio), ...audio }),
];

const changesSound = ({ tracks = [] }: Recipe): boolean =>
  tracks.some(({ keep, steps }) => keep !== false && steps?.some(({ enabled }) => enabled !== false));

export const encodesSound = (recipe: Recipe): boolean =>
  changesSound(recipe) ||
  soundSettings(recipe).some((audio) => audio?.codec && audio.codec !== 'copy' && audio.codec !== 'none');

/** Whether the output is a numbered series. Parts that are all joined make one file, under the plain name. */
export function writesSeveralFiles({ split }: Recipe): boolean {
  if (typeof split !== 'object') return split !== undefined;
  const parts = 'parts' in split ? split.parts : 'frameParts' in split ? split.frameParts : undefined;
  return parts?.slice(1).some(({ joined }) => !joined) ?? true;
}

/** Whether frames are left out, and nothing else is done to the pictures. The studio then cuts smartly by default. */
export const onlyCuts = (recipe: Recipe): boolean =>
  Boolean(recipe.trims?.length || recipe.shared?.length) && !changesPictures(recipe) && !recipe.source?.applyPulldown;

/** The video codec that a recipe names or implies. */
export function videoCodecOf(recipe: Recipe): VideoCodecName {
  const untouched =
    !changesPictures(recipe) && !recipe.trims?.length && !recipe.shared?.length && !recipe.source?.applyPulldown;
  return recipe.video?.codec ?? (untouched ? 'copy' : 'x264');
}

/** Refuses options that the chosen codecs do not have. */
export function checkSettings(recipe: Recipe): void {
  if (recipe.output !== undefined && recipe.script === undefined) throw new UserError('output needs a script.');
  const codec = videoCodecOf(recipe);
  const options = VIDEO_CODECS[codec];
  const { crf, bits } = recipe.video ?? {};
  for (const [key, value] of Object.entries(recipe.video ?? {})) {
    if (key !== 'codec' && value !== undefined && !(key in options)) {
      throw new UserError(`video.${key} does not apply when video.codec is ${codec}.`);
    }
  }
  if (options.crf && crf !== undefined && crf > options.crf.max) {
    throw new UserError(`video.crf must be from 0 to ${options.crf.max} for ${codec}, got ${crf}.`);
  }
  if (options.bits && bits !== undefined && !options.bits.includes(bits)) {
    throw new UserError(`video.bits must be ${anyOf(options.bits)} for ${codec}, got ${bits}.`);
  }
  for (const { codec: audio = 'copy', bitrate } of soundSettings(recipe).filter((each) => each !== undefined)) {
    if (bitrate !== undefined && !LOSSY_AUDIO.includes(audio))
      throw new UserError(`audio.bitrate does not apply when audio.codec is ${audio}.`);
    const most = MOST_BITRATE[audio] ?? Infinity;
    if (bitrate !== undefined && bitrate > most)
      throw new UserError(`audio.bitrate must be at most ${most} for ${audio}, got ${bitrate}.`);
  }
}
