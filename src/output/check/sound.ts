// Holds a written sound track against the plan and its inputs: its length, its gaps, and where it is at each join.
import { fromNanoseconds, toNanoseconds, toNumber, toTicks } from '../../engine/rational.ts';
import { FfmpegError, OUTPUT, runFfmpeg, streamOutput } from '../../media/ffmpeg/run.ts';
import { INPUT } from '../../media/ffprobe.ts';
import { probeFile } from '../../media/probe.ts';
import { AudioReader } from '../../media/tracks/decode-audio.ts';
import { concat, indexOfBytes } from '../../platform/bytes.ts';
import { isUserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { formatClock } from '../../sidecars/clock.ts';
import type { FilePlan, PlannedTrack, Tell } from '../model.ts';
import { type Cut, keepsSpeed, type Piece } from '../pieces.ts';
import { PacketCursor, WALK } from '../streams/packet-cursor.ts';
import { packetPieces } from '../streams/pieces.ts';
import type { Gap, TrackTally } from './tally.ts';

export interface Checking {
  readonly signal: AbortSignal;
  readonly warn: Tell;
}

/** Timestamps wander by this much, and are rounded. */
const JITTER = 15e6;
/** Recordings start and stop their sound up to about this far from their pictures, which is not worth a word. */
const USUAL_STAGGER = 1e9;
/** A copy that lacks less than this at an edge has only been cut to whole packets. */
const EDGE = 100e6;
const LISTENING = { sampleRate: 8000, channels: 1 };
/** In seconds: how much is compared after each join, how far in it starts, and how far off it is looked for. */
const HEARD = { length: 0.2, inset: 0.03, reach: 0.25 };
/** Of the correlation between two stretches of sound. */
const [ALIKE, UNLIKE] = [0.9, 0.5];
/** Mean squares, at about -50 and -90 dB. */
const [AUDIBLE, SILENT] = [1e-5, 1e-9];

const between = ({ start, end }: Gap): string => `from ${formatClock(start)} to ${formatClock(end)}`;

/** Where a copied track should have packets, and has none. An open end counts up to the end of the pictures. */
function holesOf({ pieces }: PlannedTrack, { gaps, end, longest }: TrackTally): (Gap & { index: number })[] {
  const margin = EDGE + longest;
  return pieces.flatMap((piece, index) => {
    const [from, to] = [piece.start, piece.end].map(toNanoseconds);
    return [...gaps, { start: end, end: Infinity }]
      .map((gap) => ({ index, start: Math.max(gap.start, from), end: Math.min(gap.end, to) }))
      .filter((hole) => hole.end - hole.start > margin);
  });
}

/** Reads the input from its very start, so that a fault in seeking cannot hide the same packets twice. */
async function checkHoles(track: PlannedTrack, tally: TrackTally, checking: Checking): Promise<string | undefined> {
  const pieces = packetPieces([track], checking);
  await using cursor = new PacketCursor();
  let reached = Infinity;
  const empty: Gap[] = [];
  for (const hole of holesOf(track, tally)) {
    const { read, start, sourceStart } = pieces[hole.index];
    const margin = JITTER + tally.longest;
    const [from, to] = [hole.start + margin, hole.end - margin].map((time) => time - start + sourceStart);
    if (cursor.read !== read || from < reached) await cursor.restart(read, 0);
    reached = from;
    while (((await cursor.peek())?.time ?? Infinity) < from) cursor.skip();
    if (((await cursor.peek())?.time ?? Infinity) < to)
      return `has no sound ${between(hole)}, where ${track.pieces[hole.index].part.input.media.file.name} has some`;
    const isAtEdge = hole.start <= start || hole.end >= toNanoseconds(track.pieces[hole.index].end);
    if (!isAtEdge || hole.end - hole.start > USUAL_STAGGER) empty.push(hole);
  }
  const more = empty.length > 1 ? `, and in ${empty.length - 1} more ${empty.length > 2 ? 'places' : 'place'}` : '';
  if (empty.length > 0) checking.warn(`${track.label} has no sound for the output ${between(empty[0])}${more}.`);
  return undefined;
}

/** Looks in the input for the first packet after each join, at the time that the plan gives it. */
async function checkCopiedJoins(
  track: PlannedTrack,
  { landmarks, longest }: TrackTally,
  checking: Checking,
): Promise<string | undefined> {
  await using cursor = new PacketCursor();
  let reached = Infinity;
  for (const [index, { read, start, end, sourceStart }] of packetPieces([track], checking).entries()) {
    const landmark = landmarks.at(index);
    if (!landmark || landmark.time + landmark.duration > end - JITTER) continue;
    const time = landmark.time - start + sourceStart;
    const [from, to] = [time - landmark.duration - JITTER, time + landmark.duration + JITTER];
    if (cursor.read !== read || from < reached || from > reached + WALK) await cursor.restart(read, from - longest);
    reached = from;
    // A packet of samples may have been cut out of a longer one, which starts earlier.
    const isPcm = track.header.codecId.startsWith('A_PCM');
    while (((await cursor.peek(isPcm ? 1 : 0))?.time ?? Infinity) < from) cursor.skip();
    const near: Uint8Array[] = [];
    for (let packet = await cursor.peek(); packet && packet.time <= to; packet = await cursor.peek(near.length))
      near.push(packet.data);
    if (landmark.head.length > 0 && indexOfBytes(concat(near), landmark.head) < 0)
      return `is out of step with the pictures from ${formatClock(start)} on`;
  }
  return undefined;
}

export async function checkCopiedSound(
  track: PlannedTrack,
  tally: TrackTally,
  checking: Checking,
): Promise<string | undefined> {
  return (await checkHoles(track, tally, checking)) ?? checkCopiedJoins(track, tally, checking);
}

export function checkEncodedLength(
  { pieces }: PlannedTrack,
  { gaps, end, longest }: TrackTally,
  { duration }: Cut,
): string | undefined {
  if (gaps.length > 0) return `has no sound ${between(gaps[0])}`;
  const planned = toNanoseconds(duration);
  // An encoder fills its last packet, and has a delay.
  const isOff = Math.abs(end - planned) > 2 * longest + EDGE;
  return isOff && !pieces.at(-1)?.openEnded
    ? `ends at ${formatClock(end)} instead of ${formatClock(planned)}`
    : undefined;
}

async function listen(reader: AudioReader, seconds: number, length: number): Promise<Float32Array> {
  const chunks: Uint8Array[] = [];
  const samplesIn = (time: number) => toTicks(fromNanoseconds(time * 1e9), LISTENING.sampleRate);
  for await (const chunk of reader.read(samplesIn(seconds), samplesIn(length))) chunks.push(chunk);
  return new Float32Array(concat(chunks).buffer);
}

function product(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum / a.length;
}

/** `around` reaches as far before `written` as after it. A lossy codec may leave nothing to recognise, which passes. */
function offsetOf(written: Float32Array, around: Float32Array): string | undefined {
  const reach = (around.length - written.length) / 2;
  const at = (lag: number) => around.subarray(reach + lag, reach + lag + written.length);
  const power = product(written, written);
  if (power < SILENT) return product(at(0), at(0)) > AUDIBLE ? 'is silent' : undefined;
  const likeness = (lag: number) =>
    product(written, at(lag)) / Math.sqrt(power * product(at(lag), at(lag)) || Infinity);
  // Timestamps are rounded to a millisecond, in the input and in the output.
  const slack = LISTENING.sampleRate / 400;
  const lags = (most: number) => Array.from({ length: 2 * most + 1 }, (_, index) => index - most);
  if (power < AUDIBLE || lags(slack).some((lag) => likeness(lag) > UNLIKE)) return undefined;
  const lag = lags(reach)
    .sort((a, b) => Math.abs(a) - Math.abs(b))
    .find((each) => likeness(each) > ALIKE);
  return lag
    ? `is about ${Math.round((1000 * Math.abs(lag)) / LISTENING.sampleRate)} ms ${lag > 0 ? 'early' : 'late'}`
    : undefined;
}

const placeOf = ({ tracks }: FilePlan, track: PlannedTrack): number =>
  tracks.filter(({ header }) => header.type === 'audio').indexOf(track);

/** Seeks, where an `AudioReader` with no index would decode all that comes before. */
async function isSilentAt(file: InputFile, place: number, seconds: number, signal: AbortSignal): Promise<boolean> {
  const args = [
    ...[
      '-skip_frame:v',
      'all',
      '-seek_timestamp',
      '1',
      '-ss',
      seconds.toFixed(6),
      '-t',
      `${HEARD.length}`,
      '-i',
      INPUT,
    ],
    ...['-map', `0:a:${place}`, '-ac', '1', '-ar', `${LISTENING.sampleRate}`, '-f', 'f32le', OUTPUT],
  ];
  const chunks: Uint8Array[] = [];
  try {
    for await (const chunk of streamOutput(runFfmpeg, { args, files: { [INPUT]: file }, signal }))
      chunks.push(chunk.slice());
  } catch (error) {
    if (!(error instanceof FfmpegError)) throw error;
  }
  const samples = new Float32Array(concat(chunks).buffer);
  return !(product(samples, samples) >= SILENT);
}

/** The right packets may still not play, as when the header is for another form. Listens after each join, and at the end. */
export async function checkDecodes(
  file: InputFile,
  plan: FilePlan,
  track: PlannedTrack,
  { signal }: Checking,
): Promise<string | undefined> {
  const inset = (2 * EDGE) / 1e9;
  for (const piece of track.pieces.filter(keepsSpeed)) {
    const { part, clock, start, end, sourceStart } = piece;
    const latest = toNumber(end) - toNumber(start) - HEARD.length - inset;
    const offsets = latest < inset ? [] : piece === track.pieces.at(-1) ? [inset, latest] : [inset];
    for (const offset of offsets) {
      if (!(await isSilentAt(file, placeOf(plan, track), toNumber(start) + offset, signal))) continue;
      const sound = await part.input.media.sound(part.track, clock);
      if (!sound) continue;
      await using input = new AudioReader(sound.timed, sound.stream, LISTENING, signal);
      // From the middle of what was heard, as a copy may lie some way off. What we cannot decode is copied unheard.
      const given = await listen(input, toNumber(sourceStart) + offset + HEARD.length * 0.4, HEARD.length * 0.2).catch(
        (error: unknown) => (isUserError(error) ? new Float32Array(1) : Promise.reject(error)),
      );
      if (product(given, given) > AUDIBLE)
        return `does not play at ${formatClock(toNanoseconds(start) + offset * 1e9)}`;
    }
  }
  return undefined;
}

/** Listens to the written file just after each join, and to the input at the time that the plan gives that. */
export async function checkEncodedJoins(
  file: InputFile,
  plan: FilePlan,
  track: PlannedTrack,
  { signal }: Checking,
): Promise<string | undefined> {
  const isPlain = (piece: Piece) =>
    keepsSpeed(piece) && toNumber(piece.end) - toNumber(piece.start) > HEARD.length + 2 * HEARD.inset;
  // Steps may change the sound past recognising.
  const pieces = track.sound?.steps.length ? [] : track.pieces.filter(isPlain);
  if (pieces.length === 0) return undefined;
  const info = await probeFile(file, signal);
  const stream = info.streams.filter(({ type }) => type === 'audio').at(placeOf(plan, track));
  if (!stream) return 'is missing';
  await using output = new AudioReader({ file, info }, stream, LISTENING, signal);
  const readers = new Map<Piece['part'], AudioReader | undefined>();
  try {
    for (const { part, clock, start, sourceStart } of pieces) {
      if (!readers.has(part)) {
        await Promise.all([...readers.values()].map((reader) => reader?.[Symbol.asyncDispose]()));
        const sound = await part.input.media.sound(part.track, clock);
        readers.clear();
        readers.set(part, sound && new AudioReader(sound.timed, sound.stream, LISTENING, signal));
      }
      const input = readers.get(part);
      if (!input) continue;
      const [written, around] = await Promise.all([
        listen(output, toNumber(start) + HEARD.inset, HEARD.length),
        listen(input, toNumber(sourceStart) + HEARD.inset - HEARD.reach, HEARD.length + 2 * HEARD.reach),
      ]);
      const fault = offsetOf(written, around);
      if (fault) return `${fault} at ${formatClock(toNanoseconds(start))}`;
    }
    return undefined;
  } finally {
    await Promise.all([...readers.values()].map((reader) => reader?.[Symbol.asyncDispose]()));
  }
}
