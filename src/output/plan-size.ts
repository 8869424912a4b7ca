// Shares a limit on the size of each file between its sound and its pictures, and says where that leaves too little.
import { type Rational, toNumber } from '../engine/rational.ts';
import { durationOf } from '../engine/timeline.ts';
import { formatBytes } from '../platform/bytes.ts';
import { UserError } from '../platform/errors.ts';
import { LOSSY_AUDIO, usualBitrate } from '../project/codecs.ts';
import type { Recipe } from '../project/schema.ts';
import { bytesOf } from '../project/sizes.ts';
import type { Draft, EncodePlan, FilePlan, PlannedTrack, Planning } from './model.ts';
import { cleanBitrate, nominalRate } from './video/encoding.ts';

const SOUND_SHARE = 0.15;
/** In kbit/s: the least at which each codec is still of use. */
const LEAST_SOUND: Record<string, number | undefined> = { opus: 16, aac: 24, ac3: 96, eac3: 64 };
/** With less than this share of a clean bitrate, a smaller picture looks better. */
const POOR = 1 / 14;
const SHORT_SIDES = [1080, 720, 540, 480, 360, 240, 144];
/** What the container and an empty picture take at the least, in bytes. */
const LEAST = { file: 3000, frame: 20, soundSecond: 200 };

/** The kbit/s that all the sound of a file may have. */
export const soundShare = (size: NonNullable<Recipe['size']>, duration: Rational): number =>
  (SOUND_SHARE * bytesOf(size)) / 125 / toNumber(duration);

function withBitrate(track: PlannedTrack, share: number): PlannedTrack {
  const { sound } = track;
  if (!sound || !LOSSY_AUDIO.includes(sound.encoding.codec) || sound.encoding.bitrate) return track;
  const { codec } = sound.encoding;
  const { channels } = sound.format;
  const least = (LEAST_SOUND[codec] ?? 32) * Math.ceil(channels / 2);
  const bitrate = Math.min(Math.max(8 * Math.floor(share / 8), least), usualBitrate(codec, channels));
  return { ...track, sound: { ...sound, encoding: { ...sound.encoding, bitrate } } };
}

/** In kbit/s. That of copied and lossless sound is only measured when the export starts. */
function soundBitrate({ header, sound }: PlannedTrack): number {
  if (header.type !== 'audio') return 0;
  const { sampleRate = 0, channels = 0 } = sound?.format ?? header.audio ?? {};
  const isPcm = sound ? sound.encoding.codec === 'pcm' : header.codecId.startsWith('A_PCM');
  return sound?.encoding.bitrate ?? (isPcm ? (16 * sampleRate * channels) / 1000 : 0);
}

function offerSmaller(planning: Planning, { clip }: EncodePlan, size: number, bitrate: number): void {
  const { width, height } = clip;
  const side = Math.min(width, height);
  const suits = (lines: number) =>
    1000 * bitrate >= POOR * cleanBitrate(width * height * (lines / side) ** 2, toNumber(nominalRate(clip)));
  if (suits(side)) return;
  const warning = `${formatBytes(size)} leaves ${Math.floor(bitrate)} kbit/s for the video, too little for ${width}x${height}: it will look blocky.`;
  planning.warn(warning);
  const smaller = SHORT_SIDES.filter((lines) => lines < 0.9 * side);
  const resolution = smaller.find(suits) ?? smaller.at(-1);
  if (!resolution) return;
  const change = { video: { ...planning.project.recipe.video, resolution } };
  planning.offer?.({ warning, label: `Scale down to ${resolution}p`, change });
}

/** About how many kbit/s a size leaves for the pictures. */
export function bitrateWithin(size: number, { tracks, contents }: FilePlan, { clip }: EncodePlan): number {
  const seconds = toNumber(durationOf(clip.timeline));
  const sounds = tracks.filter(({ header }) => header.type === 'audio').length;
  const others =
    LEAST.file +
    LEAST.frame * clip.numFrames +
    seconds * (LEAST.soundSecond * sounds + 125 * tracks.reduce((sum, track) => sum + soundBitrate(track), 0)) +
    contents.attachments.reduce((sum, attachment) => sum + attachment.size, 0);
  if (others >= size) throw tooSmall(size, others);
  return (size - others) / 125 / seconds;
}

export function planSize(planning: Planning, draft: Draft): Draft {
  const written = planning.project.recipe.size;
  if (!written) return draft;
  const size = bytesOf(written);
  let poorest: [video: EncodePlan, bitrate: number] | undefined;
  const outputs = draft.outputs.map((file): FilePlan => {
    const { video } = file;
    if (video?.kind !== 'encode')
      throw new UserError(
        'A size is met by encoding the video, and this export encodes none. Split it by size instead.',
      );
    const duration = durationOf(video.clip.timeline);
    const sounds = file.tracks.filter(({ header }) => header.type === 'audio').length;
    const tracks = file.tracks.map((track) => withBitrate(track, soundShare(size, duration) / sounds));
    const bitrate = bitrateWithin(size, { ...file, tracks }, video);
    if (!poorest || bitrate < poorest[1]) poorest = [video, bitrate];
    return { ...file, tracks, size };
  });
  if (poorest) offerSmaller(planning, poorest[0], size, poorest[1]);
  return { ...draft, outputs };
}

/** `others` is what the file takes before any picture. */
export const tooSmall = (size: number, others: number): UserError =>
  new UserError(
    `${formatBytes(size)} is too small: the sound and the container alone take ${formatBytes(others)}. Allow more, keep less, or lower audio.bitrate.`,
  );
