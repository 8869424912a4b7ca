// Decides whether a sound track that follows a cut can be copied, and otherwise how it is encoded.
import { compare } from '../../engine/rational.ts';
import { SOURCE_NAME } from '../../engine/timeline.ts';
import { UserError } from '../../platform/errors.ts';
import { listed } from '../../platform/words.ts';
import type { Graph } from '../../project/graph.ts';
import type { Step } from '../../project/schema.ts';
import { audioIdOf, CONTAINER_FORMATS, holdsAudio } from '../containers.ts';
import { misfit, sameSetUp } from '../joins.ts';
import type { PlannedTrack, Planning } from '../model.ts';
import { type Cut, keepsSpeed, type PlannedPart } from '../pieces.ts';
import { soundShare } from '../plan-size.ts';
import { importPlanEncoding, inKeptForm } from './kept-form.ts';

/** No track of these has more than `MOST_COMPACT` kbit/s. */
const COMPACT = /^A_(AAC|AC3|MPEG|OPUS|VORBIS)/;
const MOST_COMPACT = 640;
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
  if (!holdsAudio(container, first.codecId)) return `has a codec that ${CONTAINER_FORMATS[container].name} cannot hold`;
  if (route === 'pieces' && LONG_PACKETS.test(first.codecId))
    return 'has packets that are too long to follow the pictures';
  const odd = used.find(({ track }) => track !== first && (misfit(first, track) ?? !sameSetUp(first, track)));
  return odd && `goes on in another form in ${odd.input.media.file.name}`;
}

/** Whether `plays` or `size` asks for more than a copy gives. `size` yields to a recipe that says to copy. */
function needsEncoding(
  used: readonly PlannedPart[],
  { duration }: Cut,
  isNamed: boolean,
  { project }: Planning,
): boolean {
  const { plays, size } = project.recipe;
  const isPlain = ({ track: { codecId, audio } }: PlannedPart) =>
    codecId.startsWith('A_AAC') && audio?.channels === 2 && audio.sampleRate <= 48_000;
  if (plays && !used.every(isPlain)) return true;
  if (!size || isNamed) return false;
  return soundShare(size, duration) < MOST_COMPACT || !used.every(({ track }) => COMPACT.test(track.codecId));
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
  const { codec: named, bitrate } = entry.audio?.codec ? entry.audio : { ...project.recipe.audio, ...entry.audio };
  const asked = named ?? 'copy';
  const { name: holder, usualAudio } = CONTAINER_FORMATS[container];
  if (asked === 'none') return undefined;
  if (asked !== 'copy' && !holdsAudio(container, audioIdOf(asked)))
    throw new UserError(`${holder} cannot hold ${asked.toUpperCase()} audio; choose ${usualAudio}, or export an MKV.`);
  const used = [...new Set(pieces.map(({ part }) => part))];
  if (used.length === 0) return void warn(`${label} has nothing in the frames that are kept, and is left out.`);

  const silent = filesWithout(track, cut, planning);
  const silence = silent.length > 0 ? `has no counterpart in ${listed(silent)} and is silent there` : undefined;
  let obstacle = silence ?? whyNotCopied(track, used, planning);
  const steps: Step[] = [...(entry.steps ?? []), ...(graph?.script?.soundSteps ?? [])];
  const isFitted = bitrate !== undefined || needsEncoding(used, cut, named !== undefined, planning);
  if (asked === 'copy' && !obstacle && !isFitted && steps.every(({ enabled }) => enabled === false)) {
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
  const isCompact = container === 'webm' || (project.recipe.plays ?? project.recipe.size) !== undefined;
  const usual = isCompact && container !== 'webm' ? 'aac' : usualAudio;
  const codec = asked === 'copy' ? usual : asked;
  // There, no user expects a copy.
  const isSurprise = asked === 'copy' && !isCompact;
  const settings = { steps, timeline: graph?.source.timeline, expand: graph?.expandSound };
  const sound = await (await importPlanEncoding()).planEncoding(track, { codec, bitrate, ...settings }, planning);
  if (!sound) return void warn(`${label} has no sound that can be read, and is left out.`);
  if (isSurprise && obstacle) warn(`${label} ${obstacle}, so it is stored as ${codec.toUpperCase()}.`);
  else if (isSurprise) note(`${label} has steps and no codec of its own, so it is stored as ${codec.toUpperCase()}.`);
  else if (silence) warn(`${label} ${silence}.`);
  return { ...track, action: 'encode', route: 'pieces', sound };
}
