// Decides whether a sound track that follows a cut can be copied, and otherwise how it is encoded.
import { compare } from '../../engine/rational.ts';
import { SOURCE_NAME } from '../../engine/timeline.ts';
import type { StreamInfo } from '../../media/source.ts';
import { pcmFormatOf } from '../../media/tracks/decode-audio.ts';
import { UserError } from '../../platform/errors.ts';
import { listed } from '../../platform/words.ts';
import { misfit, sameSetUp } from '../joins.ts';
import type { PlannedTrack, Planning } from '../model.ts';
import { type Cut, keepsSpeed, type PlannedPart } from '../pieces.ts';
import { encoderFormat, MOST_CHANNELS } from './encode.ts';

const MP4_AUDIO = /^A_(AAC|AC3|EAC3|DTS|MPEG\/L[23]|OPUS|FLAC|ALAC)/;

/** The files whose pictures are shown while the track has no part. */
function filesWithout(
  { sequence, parts, placements, pieces }: PlannedTrack,
  { spans }: Cut,
  { project }: Planning,
): string[] {
  if (sequence !== project.sequences[0]) return [];
  const isCovered = spans.every(({ start, end }) => {
    const within = pieces.filter((piece) => compare(piece.end, start) > 0 && compare(piece.start, end) < 0);
    const meets = within.every((piece, index) => compare(piece.start, within[index - 1]?.end ?? start) <= 0);
    return meets && within.length > 0 && compare(within[within.length - 1].end, end) >= 0;
  });
  if (isCovered) return [];
  const clips = spans
    .map(({ source }) => source)
    .filter((source) => !placements.some((each) => each.source === source));
  const lacking = sequence.filter((_, index) => !parts[index]).map(({ media }) => media.file.name);
  return [...new Set([...lacking, ...clips.filter((name) => name !== SOURCE_NAME)])];
}

/** The end of a sentence that starts with the track's name. */
function whyNotCopied(
  { pieces }: PlannedTrack,
  used: readonly PlannedPart[],
  { container }: Planning,
): string | undefined {
  if (!pieces.every(keepsSpeed)) return 'changes speed';
  if (used.some(({ track }) => !track.codecId)) return 'has a codec that cannot be copied';
  const [{ track: first }] = used;
  if (container === 'mp4' && !MP4_AUDIO.test(first.codecId)) return 'has a codec that MP4 cannot hold';
  const odd = used.find(({ track }) => track !== first && (misfit(first, track) ?? !sameSetUp(first, track)));
  return odd && `goes on in another form in ${odd.input.media.file.name}`;
}

/** Undefined if the track is left out. */
export async function planSound(track: PlannedTrack, cut: Cut, planning: Planning): Promise<PlannedTrack | undefined> {
  const { project, container, warn } = planning;
  const { label, pieces, entry, header } = track;
  const { codec: asked = 'copy', bitrate } = entry.audio?.codec
    ? entry.audio
    : { ...project.recipe.audio, ...entry.audio };
  if (asked === 'none') return undefined;
  if (asked === 'pcm' && container === 'mp4')
    throw new UserError('MP4 cannot hold PCM audio; choose flac, or export an MKV.');
  const used = [...new Set(pieces.map(({ part }) => part))];
  if (used.length === 0) return void warn(`${label} has nothing in the frames that are kept, and is left out.`);

  const silent = filesWithout(track, cut, planning);
  const silence = silent.length > 0 ? `has no counterpart in ${listed(silent)} and is silent there` : undefined;
  const obstacle = silence ?? whyNotCopied(track, used, planning);
  if (asked === 'copy' && !obstacle) {
    const { codecId, codecPrivate, codecDelay, seekPreRoll, audio } = used[0].track;
    const isFirst = used[0] === track.parts.find(Boolean);
    return isFirst ? track : { ...track, header: { ...header, codecId, codecPrivate, codecDelay, seekPreRoll, audio } };
  }

  const streams: StreamInfo[] = [];
  for (const part of used) {
    if (part.timing.timeOf) throw new UserError(`${label} takes its times from a file, so it can only be copied.`);
    const { clock } = pieces.find((piece) => piece.part === part) ?? pieces[0];
    const sound = await part.input.media.sound(part.track, clock);
    if (sound) streams.push(sound.stream);
  }
  if (streams.length === 0) return void warn(`${label} has no sound that can be read, and is left out.`);
  const codec = asked === 'copy' ? 'flac' : asked;
  if (asked === 'copy') warn(`${label} ${obstacle}, so it is stored as FLAC.`);
  else if (silence) warn(`${label} ${silence}.`);
  // The richest part decides, so that none loses a channel or its treble.
  const widest = streams.reduce((best, stream) => ((stream.channels ?? 0) > (best.channels ?? 0) ? stream : best));
  const sampleRate = Math.max(...streams.map((stream) => stream.sampleRate ?? 0));
  if ((widest.channels ?? 0) > MOST_CHANNELS[codec])
    warn(`${label} is mixed down to ${MOST_CHANNELS[codec]} channels for ${codec}.`);
  const format = encoderFormat(codec, { ...pcmFormatOf(widest), sampleRate });
  const deep = streams.some(({ bitDepth = 24 }) => bitDepth > 16);
  return { ...track, action: 'encode', route: 'pieces', sound: { format, encoding: { codec, bitrate, deep } } };
}
