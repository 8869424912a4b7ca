// What an export is for, as recipe settings. A recipe's purpose is read from its settings, so it stays as they are tuned.
import { type FrameProps, isHdr } from '../../engine/props.ts';
import type { VideoFormat } from '../../engine/format.ts';
import type { Container } from '../../output/model.ts';
import { isEncoder, type VideoCodecName } from '../../project/codecs.ts';
import type { Recipe } from '../../project/schema.ts';
import { burnsSubtitles, changesPictures, cutsSmartly, videoCodecOf } from '../../project/settings.ts';
import { unlessEmpty } from '../state/inputs.ts';

export const PURPOSES = {
  share: { title: 'Share', summary: 'An MP4 that plays on any phone' },
  watch: { title: 'Watch on TV', summary: 'A clean picture, with every track' },
  archive: { title: 'Archive', summary: 'Loses nothing, and is very large' },
  edit: { title: 'Edit', summary: 'ProRes, for a video editor' },
  cut: { title: 'Cut only', summary: 'The video as it is, copied quickly' },
} as const;

export type Purpose = keyof typeof PURPOSES;

export type Settings = Pick<Recipe, 'video' | 'audio' | 'container' | 'plays' | 'size'>;

export interface Circumstances {
  readonly recipe: Recipe;
  readonly available: readonly VideoCodecName[];
  /** Of the result. */
  readonly picture?: { readonly props: FrameProps; readonly format: VideoFormat };
}

/** What the studio exports: a project that only cuts is cut smartly, unless it says otherwise. */
export const withDefaults = (recipe: Recipe): Recipe =>
  cutsSmartly(recipe) ? { ...recipe, video: { ...recipe.video, codec: 'smart' } } : recipe;

export function purposeOf(recipe: Recipe, container: Container): Purpose | undefined {
  if (container === 'y4m' || container === 'webm') return undefined;
  if (recipe.plays) return 'share';
  const codec = videoCodecOf(withDefaults(recipe));
  return codec === 'ffv1' ? 'archive' : codec === 'prores' ? 'edit' : isEncoder(codec) ? 'watch' : 'cut';
}

/** Whether every picture must be made anew, so that there is no cutting alone. */
export const changesAllPictures = (recipe: Recipe): boolean =>
  Boolean(recipe.source?.applyPulldown) ||
  burnsSubtitles(recipe) ||
  changesPictures({ ...recipe, steps: recipe.steps?.filter(({ ranges }) => !ranges) });

export const isFast = ({ video }: Recipe): boolean =>
  Boolean(video?.codec?.startsWith('webcodecs') || video?.preset?.match(/(ultra|super|very)fast/));

/** The video settings for sharing or watching. The picture's size stays as it is set. */
export function videoFor(purpose: 'share' | 'watch', fast: boolean, circumstances: Circumstances): Recipe['video'] {
  const { recipe, available, picture } = circumstances;
  const { resolution } = recipe.video ?? {};
  // Sharing makes every picture plain first.
  const kept = purpose === 'watch' ? picture : undefined;
  const preset = fast ? 'veryfast' : undefined;
  // Televisions play HDR as HEVC only, and H.264 in 8-bit 4:2:0 only.
  if (kept && isHdr(kept.props)) return { codec: 'x265', preset, resolution };
  // The browser's H.264 knows nothing of fields.
  if (fast && available.includes('webcodecs-h264') && (kept?.props.fieldOrder ?? 'progressive') === 'progressive')
    return { codec: 'webcodecs-h264', resolution };
  // With no settings, a video that plays anywhere already is copied.
  if (purpose === 'share') return unlessEmpty({ preset, resolution });
  return { codec: 'x264', preset, resolution, profile: kept && kept.format.name !== 'YUV420P8' ? 'high' : undefined };
}

/** `audio` is how the user had set the sound. Only Archive and Edit bring their own. */
export function settingsFor(purpose: Purpose, audio: Recipe['audio'], circumstances: Circumstances): Settings {
  const { recipe } = circumstances;
  const plain = { audio, container: undefined, plays: undefined, size: undefined };
  const lossy = (each: 'share' | 'watch') => ({
    ...plain,
    size: recipe.size,
    video: videoFor(each, isFast(recipe), circumstances),
  });
  switch (purpose) {
    case 'share': {
      const fits = audio?.codec === 'aac' || audio?.codec === 'none';
      return { ...lossy(purpose), audio: fits ? audio : undefined, container: 'mp4', plays: 'anywhere' };
    }
    case 'watch':
      return lossy(purpose);
    case 'archive':
      return { ...plain, video: { codec: 'ffv1' }, audio: { codec: 'flac' } };
    case 'edit':
      return { ...plain, video: { codec: 'prores' }, audio: { codec: 'pcm' }, container: 'mov' };
    case 'cut':
      // Left unnamed where it can be, so that it gives way to an encoder when a step is added.
      return { ...plain, video: changesPictures(recipe) ? { codec: 'smart' } : undefined };
  }
}
