// Works out the output's tracks, and which track of which input feeds each.
import { sameBytes } from '../../matroska/bytes.ts';
import { isOpaque } from '../../matroska/content-encoding.ts';
import type { Track } from '../../matroska/model.ts';
import { randomUid } from '../../matroska/uid.ts';
import { UserError } from '../../platform/errors.ts';
import type { MuxEnvironment } from './environment.ts';
import type { KeptTrack, OpenInput } from './inputs.ts';
import { applyTrackOptions } from './options/track-options.ts';
import { nalSyntax } from '../../media/bitstream/parameter-sets.ts';
import type { MuxPlan } from './plan.ts';

export interface Layout {
  readonly tracks: Track[];
  readonly destinations: ReadonlyMap<KeptTrack, Track>;
  /** Each is an input and those that are appended to it. */
  readonly sequences: readonly (readonly OpenInput[])[];
  /** The tracks whose parts were encoded with different settings. */
  readonly mixed: ReadonlySet<Track>;
}

/** Bitmap subtitles shrink a lot, and every player expects it of them. */
const COMPRESSED_BY_DEFAULT = new Set(['S_VOBSUB', 'S_HDMV/PGS']);
const WEBM_CODECS = /^(V_VP8|V_VP9|V_AV1|A_OPUS|A_VORBIS|D_WEBVTT\/.*|S_TEXT\/WEBVTT)$/;

export const isWebm = (plan: MuxPlan): boolean => plan.webm ?? /\.webm[av]?$/i.test(plan.output ?? '');

function inOrder(inputs: readonly OpenInput[], plan: MuxPlan): KeptTrack[] {
  const bases = inputs.filter((input) => !input.plan.appended);
  const named = (plan.trackOrder ?? []).flatMap(([file, id]) => {
    if (!inputs[file])
      throw new UserError(`The track order names file ${file}, but the files are numbered 0 to ${inputs.length - 1}.`);
    return bases.includes(inputs[file]) ? inputs[file].kept.filter((kept) => kept.id === id) : [];
  });
  return [...new Set([...named, ...bases.flatMap(({ kept }) => kept)])];
}

function outputTrack({ track, options, timing }: KeptTrack, plan: MuxPlan): Track {
  const compression = COMPRESSED_BY_DEFAULT.has(track.codecId) ? 'zlib' : undefined;
  const result = applyTrackOptions(
    { ...track, compression, language: track.language ?? plan.defaultLanguage },
    options,
  );
  const { crop, pixelWidth = 0, pixelHeight = 0 } = result.video ?? {};
  if (options.cropping && crop && (crop.left + crop.right >= pixelWidth || crop.top + crop.bottom >= pixelHeight)) {
    throw new UserError(`The cropping leaves nothing of a ${pixelWidth}x${pixelHeight} picture.`);
  }
  if (isWebm(plan) && !WEBM_CODECS.test(track.codecId))
    throw new UserError(`WebM cannot hold ${track.codecId}; write an .mkv file instead.`);
  return { ...result, defaultDuration: timing.defaultDuration && Math.floor(timing.defaultDuration + 1e-3) };
}

function difference(a: Track, b: Track): string | undefined {
  const size = ({ video }: Track) => `${video?.pixelWidth}x${video?.pixelHeight}`;
  if (a.codecId !== b.codecId) return `the codecs differ (${a.codecId} and ${b.codecId})`;
  if (size(a) !== size(b)) return `the picture sizes differ (${size(a)} and ${size(b)})`;
  if (isOpaque(a) || isOpaque(b)) return 'encrypted tracks cannot be joined';
  if (!a.audio || !b.audio) return undefined;
  if (a.audio.sampleRate !== b.audio.sampleRate)
    return `the sample rates differ (${a.audio.sampleRate} and ${b.audio.sampleRate} Hz)`;
  if (a.audio.channels !== b.audio.channels)
    return `the channel counts differ (${a.audio.channels} and ${b.audio.channels})`;
  return a.codecId.startsWith('A_PCM') && a.audio.bitDepth !== b.audio.bitDepth ? 'the bit depths differ' : undefined;
}

/** The track that this one follows: the one with its id in the nearest earlier file, unless the plan says otherwise. */
function predecessor(kept: KeptTrack, input: OpenInput, earlier: readonly OpenInput[], plan: MuxPlan): KeptTrack {
  const [, , file, id = kept.id] =
    plan.appendTo?.find(([from, track]) => from === input.index && track === kept.id) ?? [];
  const candidates = earlier.filter(({ index }) => file === undefined || index === file).flatMap((other) => other.kept);
  const found = candidates.findLast((other) => other.id === id);
  const subject = `Track ${kept.id} of ${input.file.name} cannot be appended`;
  if (!found) throw new UserError(`${subject}: the file before it has no track ${id}, or that track is not kept.`);
  const reason = difference(found.track, kept.track);
  if (reason) throw new UserError(`${subject}: ${reason}.`);
  return found;
}

/** FLAC's header holds a length and a checksum, which differ between any two files and do not matter. */
const sameSetUp = (a: Track, b: Track): boolean =>
  a.codecId === 'A_FLAC' || sameBytes(a.codecPrivate ?? new Uint8Array(), b.codecPrivate ?? new Uint8Array());

export function layOut(inputs: readonly OpenInput[], plan: MuxPlan, { warn }: Pick<MuxEnvironment, 'warn'>): Layout {
  const destinations = new Map<KeptTrack, Track>();
  const tracks: Track[] = [];
  for (const kept of inOrder(inputs, plan)) {
    const { uid } = kept.track;
    const free = uid && !tracks.some((other) => other.uid === uid);
    const track = { ...outputTrack(kept, plan), number: tracks.length + 1, uid: free ? uid : randomUid() };
    tracks.push(track);
    destinations.set(kept, track);
  }

  const sequences: OpenInput[][] = [];
  const mixed = new Set<Track>();
  for (const input of inputs) {
    const sequence = input.plan.appended ? sequences.at(-1) : undefined;
    if (!sequence) {
      sequences.push([input]);
      continue;
    }
    for (const kept of input.kept) {
      const track = destinations.get(predecessor(kept, input, sequence, plan)) as Track;
      if (input.kept.some((other) => destinations.get(other) === track))
        throw new UserError(`Two tracks of ${input.file.name} are appended to the same track.`);
      destinations.set(kept, track);
      if (sameSetUp(track, kept.track)) continue;
      if (nalSyntax(track)) mixed.add(track);
      else
        warn(
          `Track ${kept.id} of ${input.file.name} was set up differently from the track that it follows, and may not play correctly.`,
        );
    }
    sequence.push(input);
  }
  return { tracks, destinations, sequences, mixed };
}
