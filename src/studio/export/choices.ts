// The plain choices of the export dialog, as recipe settings.
import { type FrameProps, isHdr } from '../../engine/props.ts';
import type { Container } from '../../output/model.ts';
import { VIDEO_CODECS, type VideoCodecName } from '../../project/codecs.ts';
import type { Recipe } from '../../project/schema.ts';
import { videoCodecOf } from '../../project/settings.ts';

export type Settings = Pick<Recipe, 'video' | 'audio'>;

export interface Choice {
  readonly title: string;
  readonly summary: string;
  /** What an expert would call it. */
  readonly codecs: string;
  readonly settings: Settings;
  /** Only Matroska can hold it. */
  readonly needsMkv?: true;
}

export interface Circumstances {
  readonly recipe: Recipe;
  /** False where joined files differ too much. */
  readonly canCopy?: boolean;
  readonly available: readonly VideoCodecName[];
  /** Those of the result. */
  readonly props: FrameProps;
}

function fastest({ recipe, canCopy = true, available, props }: Circumstances): Omit<Choice, 'title'> {
  if (canCopy && videoCodecOf({ ...recipe, video: undefined }) === 'copy') {
    // Left unnamed, so that it gives way to x264 when a step is added.
    return { summary: 'The video as it is, with no loss.', codecs: 'Copy', settings: {} };
  }
  const summary = 'Good for a first look, or for sharing.';
  // The browser's H.264 knows nothing of fields, and has too few bits for HDR.
  const isPlain = props.fieldOrder === 'progressive' && !isHdr(props);
  return available.includes('webcodecs-h264') && isPlain
    ? { summary, codecs: 'H.264, by the browser', settings: { video: { codec: 'webcodecs-h264' } } }
    : { summary, codecs: 'H.264, by x264', settings: { video: { codec: 'x264', preset: 'veryfast' } } };
}

export const choicesFor = (circumstances: Circumstances): Choice[] => [
  { title: 'Fast', ...fastest(circumstances) },
  {
    title: 'Best',
    summary: 'A clean picture in a small file.',
    codecs: 'H.264, by x264',
    settings: { video: { codec: 'x264' } },
  },
  {
    title: 'Archive',
    summary: 'Loses nothing. A very large file.',
    codecs: 'FFV1 and FLAC',
    settings: { video: { codec: 'ffv1' }, audio: { codec: 'flac' } },
    needsMkv: true,
  },
  {
    title: 'Editing',
    summary: 'For a video editor. A large file.',
    codecs: 'ProRes HQ and PCM',
    settings: { video: { codec: 'prores' }, audio: { codec: 'pcm' } },
    needsMkv: true,
  },
];

/** Fast and Best are about the picture, and leave the sound as the user or a preset has set it. */
export const withSettings = (recipe: Recipe, { video, audio = recipe.audio }: Settings): Recipe => ({
  ...recipe,
  video,
  audio,
});

/** The same text for settings that give the same file, whether or not they spell out their defaults. */
export function signatureOf(recipe: Recipe, container: Container): string {
  if (container === 'y4m') return container;
  const codec = videoCodecOf(recipe);
  const options = VIDEO_CODECS[codec];
  const {
    crf = options.crf?.default,
    preset = options.preset?.default,
    profile = options.profile?.[0],
  } = recipe.video ?? {};
  const { video, audio } = recipe;
  return JSON.stringify([
    codec,
    crf,
    preset,
    profile,
    video?.bits,
    video?.bitrate,
    audio?.codec ?? 'copy',
    audio?.bitrate,
  ]);
}
