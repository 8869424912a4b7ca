import type { Track } from '../../matroska/model.ts';
import { trackName } from '../../project/tracks.ts';
import { formatChannels, formatRate } from '../ui/format.ts';
import type { Row } from './rows.ts';

export const KIND_NAMES = { video: 'Video', audio: 'Audio', subtitles: 'Subtitles', other: 'Data' };

/** As the plan's messages have it, such as "Audio track 2 of film.mkv". */
export function nameOfRow({ key, track, input }: Row): string {
  const use = Number.parseInt(key);
  return trackName(track, { tracks: input.media.tracks, file: input }) + (use > 1 ? `, use ${use}` : '');
}

export const FLAG_NAMES = {
  default: 'Default',
  forced: 'Forced',
  commentary: 'Commentary',
  original: 'Original language',
  hearingImpaired: 'Hard of hearing',
  visualImpaired: 'Visually impaired',
  textDescriptions: 'Text descriptions',
  enabled: 'Enabled',
};

export type FlagName = keyof typeof FLAG_NAMES;

export const FLAGS = Object.keys(FLAG_NAMES) as FlagName[];

export const hasFlag = ({ flags }: Track, flag: FlagName): boolean =>
  flags?.[flag] ?? (flag === 'default' || flag === 'enabled');

/** As in "1920×1080, 25 fps" and "5.1, 48 kHz". */
export function summaryOf({ video, audio, defaultDuration }: Track): string {
  if (video)
    return `${video.pixelWidth}×${video.pixelHeight}${defaultDuration ? `, ${formatRate(1e9 / defaultDuration)} fps` : ''}`;
  if (!audio) return '';
  return `${formatChannels(audio.channels)}, ${(audio.outputSampleRate ?? audio.sampleRate) / 1000} kHz`;
}
