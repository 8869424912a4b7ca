// Decides whether a sound track that follows a cut can be copied, and otherwise how it is encoded.
import { compare } from '../../engine/rational.ts';
import { SOURCE_NAME } from '../../engine/timeline.ts';
import { UserError } from '../../platform/errors.ts';
import { listed } from '../../platform/words.ts';
import type { Graph } from '../../project/graph.ts';
import type { Step } from '../../project/schema.ts';
import { misfit, sameSetUp } from '../joins.ts';
import type { PlannedTrack, Planning } from '../model.ts';
import { type Cut, keepsSpeed, type PlannedPart } from '../pieces.ts';
import { importPlanEncoding, inKeptForm } from './kept-form.ts';

const MP4_AUDIO = /^A_(AAC|AC3|EAC3|DTS|MPEG\/L[23]|OPUS|FLAC|ALAC)/;
/** Lossless codecs whose packets last half a second or more. */
const LONG_PACKETS = /^A_(WAVPACK|TTA)/;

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
  { pieces, route }: PlannedTrack,
  used: readonly PlannedPart[],
  { container }: Planning,
): string | undefined {
  if (!pieces.every(keepsSpeed)) return 'changes speed';
  if (used.some(({ track }) => !track.codecId)) return 'has a codec that cannot be copied';
  const [{ track: first }] = used;
  if (container === 'mp4' && !MP4_AUDIO.test(first.codecId)) return 'has a codec that MP4 cannot hold';
  if (route === 'pieces' && LONG_PACKETS.test(first.codecId))
    return 'has packets that are too long to follow the pictures';
  const odd = used.find(({ track }) => track !== first && (misfit(first, track) ?? !sameSetUp(first, track)));
  return odd && `goes on in another form in ${odd.input.media.file.name}`;
}

export interface SoundFraming {
  readonly cut: Cut;
  /** That of the pictures, which has the source's frames, the script's sound filters and the plugins. */
  readonly graph?: Graph;
}

/** Undefined if the track is left out. */
export async function planSound(
  track: PlannedTrack,
  { cut, graph }: SoundFraming,
  planning: Planning,
): Promise<PlannedTrack | undefined> {
  const { project, container, warn, note } = planning;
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
  let obstacle = silence ?? whyNotCopied(track, used, planning);
  const steps: Step[] = [...(entry.steps ?? []), ...(graph?.script?.soundSteps ?? [])];
  if (asked === 'copy' && !obstacle && steps.every(({ enabled }) => enabled === false)) {
    const { codecId, codecPrivate, codecDelay, seekPreRoll, audio } = used[0].track;
    const isFirst = used[0] === track.parts.find(Boolean);
    const copied = isFirst
      ? track
      : { ...track, header: { ...header, codecId, codecPrivate, codecDelay, seekPreRoll, audio } };
    const formed = await inKeptForm(copied, used, planning);
    if (typeof formed !== 'string') return formed;
    obstacle = formed;
  }

  if (used.some(({ timing }) => timing.timeOf))
    throw new UserError(`${label} takes its times from a file, so it can only be copied.`);
  const codec = asked === 'copy' ? 'flac' : asked;
  const settings = { steps, timeline: graph?.source.timeline, expand: graph?.expandSound };
  const sound = await (await importPlanEncoding()).planEncoding(track, { codec, bitrate, ...settings }, planning);
  if (!sound) return void warn(`${label} has no sound that can be read, and is left out.`);
  if (asked === 'copy' && obstacle) warn(`${label} ${obstacle}, so it is stored as FLAC.`);
  else if (asked === 'copy') note(`${label} has steps and no codec of its own, so it is stored as FLAC.`);
  else if (silence) warn(`${label} ${silence}.`);
  return { ...track, action: 'encode', route: 'pieces', sound };
}
