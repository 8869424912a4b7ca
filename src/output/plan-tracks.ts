import type { Track } from '../matroska/model.ts';
import { probeFile } from '../media/probe.ts';
import type { StreamInfo } from '../media/source.ts';
import type { Supply } from '../media/tracks/supply.ts';
import { type TimedFile, timedSource } from '../media/tracks/timed-file.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { type AudioEncoding, MOST_CHANNELS } from './audio/encode.ts';
import type { ExportJob, Warn } from './job.ts';
import { keepsSpeed, type Stretch } from './stretches.ts';

/** The tracks that come from one file. */
export interface Provider {
  readonly file: InputFile;
  readonly supply: Supply;
}

export interface AudioPlan extends Provider {
  readonly track: Track;
  /** Absent if the packets are copied. */
  readonly recode?: { readonly timed: TimedFile; readonly stream: StreamInfo; readonly encoding: AudioEncoding };
}

export interface SubtitlePlan extends Provider {
  readonly tracks: readonly Track[];
}

const MP4_AUDIO = /^A_(AAC|AC3|EAC3|DTS|MPEG\/L[23]|OPUS|FLAC|ALAC)/;
const MP4_SUBTITLES = /^S_TEXT\/(UTF8|ASS|SSA)$/;

const nameOf = (track: Track, place: number, file: InputFile): string =>
  `${track.type === 'audio' ? 'Audio' : 'Subtitle'} track ${place + 1} of ${file.name}`;

/** The tracks of a kind that the recipe keeps, each with its place among its kind. Extra files are kept whole. */
function chosen(
  { recipe, source }: ExportJob,
  { file, supply }: Provider,
  type: 'audio' | 'subtitles',
): [number, Track][] {
  const all = supply.tracks.filter((track) => track.type === type);
  const choice = file === source.file ? (recipe.keep?.[type] ?? true) : true;
  if (typeof choice === 'boolean') return choice ? [...all.entries()] : [];
  const missing = choice.find((place) => place >= all.length);
  if (missing !== undefined) {
    throw new UserError(`keep.${type} asks for track ${missing}, counting from 0, but ${file.name} has ${all.length}.`);
  }
  return [...new Set(choice)].map((place) => [place, all[place]]);
}

function whyNotCopied(track: Track, { container }: ExportJob, stretches: readonly Stretch[]): string | undefined {
  if (!stretches.every(keepsSpeed)) return 'changes speed';
  if (!track.codecId) return 'has a codec that cannot be copied';
  return container === 'mp4' && !MP4_AUDIO.test(track.codecId) ? 'has a codec that MP4 cannot hold' : undefined;
}

export async function planAudio(
  job: ExportJob,
  provider: Provider,
  stretches: readonly Stretch[],
  warn: Warn,
): Promise<AudioPlan[]> {
  const { codec: asked = 'copy', bitrate } = job.recipe.audio ?? {};
  if (asked === 'none') return [];
  if (asked === 'pcm' && job.container === 'mp4')
    throw new UserError('MP4 cannot hold PCM audio; choose flac, or export an MKV.');
  const { file } = provider;
  const plans: AudioPlan[] = [];
  for (const [place, track] of chosen(job, provider, 'audio')) {
    const name = nameOf(track, place, file);
    const obstacle = whyNotCopied(track, job, stretches);
    if (asked === 'copy' && !obstacle) {
      plans.push({ ...provider, track });
      continue;
    }
    const timed = file === job.source.file ? timedSource(job.source) : { file, info: await probeFile(file) };
    const stream = timed.info.streams.filter(({ type }) => type === 'audio')[place] as StreamInfo | undefined;
    if (!stream?.sampleRate || !stream.channels) {
      warn(`${name} has no sound that can be read, and is left out.`);
      continue;
    }
    const codec = asked === 'copy' ? 'flac' : asked;
    if (asked === 'copy') warn(`${name} ${obstacle}, so it is stored as FLAC.`);
    if (stream.channels > MOST_CHANNELS[codec])
      warn(`${name} is mixed down to ${MOST_CHANNELS[codec]} channels for ${codec}.`);
    plans.push({
      ...provider,
      track,
      recode: { timed, stream, encoding: { codec, bitrate, deep: (stream.bitDepth ?? 24) > 16 } },
    });
  }
  return plans;
}

export function planSubtitles(job: ExportJob, provider: Provider, warn: Warn): SubtitlePlan[] {
  const mp4 = job.container === 'mp4';
  const tracks = chosen(job, provider, 'subtitles').flatMap(([place, track]) => {
    const name = nameOf(track, place, provider.file);
    if (!track.codecId || (mp4 && !MP4_SUBTITLES.test(track.codecId))) {
      warn(`${name} is in a format that ${mp4 ? 'MP4' : 'Matroska'} cannot hold, and is left out.`);
      return [];
    }
    if (mp4 && track.codecId !== 'S_TEXT/UTF8') warn(`${name} loses most of its styling in MP4.`);
    return [track];
  });
  return tracks.length > 0 ? [{ ...provider, tracks }] : [];
}

/** Reports second videos and data streams, for which an export has no place. */
export function reportOtherTracks({ source }: ExportJob, { file, supply }: Provider, warn: Warn): void {
  const count = (type: Track['type']) => supply.tracks.filter((track) => track.type === type).length;
  const left = { video: count('video') - (file === source.file ? 1 : 0), data: count('other') };
  for (const [kind, number] of Object.entries(left)) {
    if (number > 0)
      warn(
        `${file.name} has ${number} ${kind === 'video' ? 'further video' : kind} ${number > 1 ? 'tracks, which are' : 'track, which is'} left out.`,
      );
  }
}
