// Refuses settings that the chosen codecs do not have, or that rule each other out.
import { anyOf } from '../engine/params.ts';
import { UserError } from '../platform/errors.ts';
import { isEncoder, LOSSY_AUDIO, MOST_BITRATE, PROFILE_FORMATS, VIDEO_CODECS } from './codecs.ts';
import { encoderParams } from './encoder-params.ts';
import type { Recipe } from './schema.ts';
import { soundSettings, videoCodecOf } from './settings.ts';

function checkVideo(recipe: Recipe): void {
  const codec = videoCodecOf(recipe);
  const options = VIDEO_CODECS[codec];
  const { video = {} } = recipe;
  const { crf, bits, bitrate, maxrate, profile, ranges = [] } = video;
  for (const [key, value] of Object.entries(video)) {
    if (key !== 'codec' && value !== undefined && !(key in options))
      throw new UserError(`video.${key} does not apply when video.codec is ${codec}.`);
  }
  for (const each of [crf, ...ranges.map((range) => range.crf)]) {
    if (options.crf && each !== undefined && each > options.crf.max)
      throw new UserError(`video.crf must be from 0 to ${options.crf.max} for ${codec}, got ${each}.`);
  }
  for (const key of ['bits', 'tune', 'profile', 'level'] as const) {
    const choices: readonly (string | number)[] = options[key] ?? [];
    const value = video[key];
    if (value !== undefined && !choices.includes(key === 'level' ? Number(value) : value))
      throw new UserError(`video.${key} must be ${anyOf(choices)} for ${codec}, got ${value}.`);
  }
  if (crf !== undefined && bitrate) throw new UserError('Give video.crf or video.bitrate, not both.');
  if (bitrate && maxrate && maxrate < bitrate) throw new UserError('video.maxrate cannot be less than video.bitrate.');
  if (codec !== 'x264' && codec !== 'x265') return;
  encoderParams(codec, video.params);
  if (profile && bits && !PROFILE_FORMATS[profile]?.bits.includes(bits))
    throw new UserError(`video.profile ${profile} cannot have ${bits} bits.`);
  if (codec === 'x264' && profile && profile !== 'high444' && (crf ?? 1) < 1)
    throw new UserError('A video.crf below 1 is lossless, which needs video.profile high444.');
}

function checkSound(recipe: Recipe): void {
  for (const { codec = 'copy', bitrate } of soundSettings(recipe).filter((each) => each !== undefined)) {
    const isPicked = codec === 'copy' && (recipe.plays ?? recipe.size);
    if (bitrate !== undefined && !LOSSY_AUDIO.includes(codec) && !isPicked)
      throw new UserError(`audio.bitrate does not apply when audio.codec is ${codec}.`);
    const most = MOST_BITRATE[codec] ?? Infinity;
    if (bitrate !== undefined && bitrate > most)
      throw new UserError(`audio.bitrate must be at most ${most} for ${codec}, got ${bitrate}.`);
    if (recipe.plays && !['copy', 'aac', 'none'].includes(codec))
      throw new UserError(`To play anywhere, audio.codec must be aac, not ${codec}.`);
  }
}

function checkPlays(recipe: Recipe): void {
  const { bits = 8, profile = 'high', level = 0, crf = 1 } = recipe.video ?? {};
  const codec = videoCodecOf(recipe);
  const refuse = (rule: string) => new UserError(`To play anywhere, ${rule}.`);
  if (isEncoder(codec) && !codec.endsWith('264')) throw refuse(`video.codec must be x264, not ${codec}`);
  if (bits > 8) throw refuse('video.bits must be 8');
  if (!['baseline', 'main', 'high'].includes(profile)) throw refuse('video.profile must be baseline, main or high');
  if (Number(level) > 5.2) throw refuse('video.level must be 5.2 or less');
  if (crf < 1) throw refuse('video.crf must be 1 or more');
}

function checkSize(recipe: Recipe): void {
  const { video, split } = recipe;
  const codec = videoCodecOf(recipe);
  if (!VIDEO_CODECS[codec].bitrate)
    throw new UserError(`A size cannot be aimed at when video.codec is ${codec}. Choose x264, or split by size.`);
  if (video?.bitrate) throw new UserError('Give a size or video.bitrate, not both.');
  if (video?.crf !== undefined && codec === 'vp9') throw new UserError('vp9 takes a size or video.crf, but not both.');
  if (typeof split === 'object' && ['size', 'afterSize', 'parts', 'frameParts'].some((key) => key in split))
    throw new UserError('A size cannot be aimed at with a split by size or into parts. Split by ranges or by time.');
}

export function checkSettings(recipe: Recipe): void {
  if (recipe.output !== undefined && recipe.script === undefined) throw new UserError('output needs a script.');
  if (recipe.python && recipe.script === undefined) throw new UserError('python needs a script.');
  const unburnable = recipe.tracks?.find(({ burn, from }) => burn && from.type && from.type !== 'subtitles');
  if (unburnable)
    throw new UserError(`Only subtitles can be burnt in, but burn is set for ${unburnable.from.type} tracks.`);
  checkVideo(recipe);
  checkSound(recipe);
  if (recipe.plays) checkPlays(recipe);
  if (recipe.size) checkSize(recipe);
}
