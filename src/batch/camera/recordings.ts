// Decides which files of a card are parts of one recording.
import { PACKET } from '../../media/demux/transport-stream.ts';
import { probeStreams } from '../../media/probe.ts';
import { indexOfBytes } from '../../platform/bytes.ts';
import { isUserError } from '../../platform/errors.ts';
import { type CardClip, secondsBetween } from './clip.ts';
import { LONGEST_LOOK } from './ends.ts';
import { type CameraSettings, DEFAULT_MAX_GAP, DEFAULT_SPLIT_BYTES } from './settings.ts';

/** In seconds. A picture or two may have started before the split. */
const LONGEST_STEP = 0.25;
const LONGEST_OVERLAP = 5;
/** Cameras write whole seconds, about twice a second. */
const LONGEST_PAUSE = 5;

export interface RecordingPart {
  readonly clip: CardClip;
  readonly start: number;
  end?: number;
  /** Its clock does not go on from the part before. */
  readonly restarts: boolean;
}

export interface Recording {
  readonly parts: RecordingPart[];
  readonly warnings: string[];
}

/** How two files fit together, if the second is the rest of the first's stream. */
async function seamOf(before: CardClip, after: CardClip): Promise<{ end?: number; start: number } | undefined> {
  const step = secondsBetween(before.last, after.first);
  if (step > 0 && step <= LONGEST_STEP) return { start: 0 };
  // The end of a picture, too short to hold the start of another.
  if (!after.first) return { start: 0 };
  if (!(step <= 0 && step > -LONGEST_OVERLAP && secondsBetween(before.first, after.first) > 0)) return undefined;
  // The second file repeats the last moments of the first. A packet with a timestamp shows where, after its counter.
  const COUNTED = 4;
  const packet = await after.file.read(after.first.byte + COUNTED, PACKET - COUNTED);
  const from = Math.max(before.file.size - LONGEST_LOOK, 0);
  const found = indexOfBytes(await before.file.read(from, LONGEST_LOOK), packet);
  return found < 0 ? undefined : { end: from + found - COUNTED, start: after.first.byte };
}

/** The camera's own clock knows best, then the stream's, then the files' times, which copying often changes. */
function isSoonAfter(
  before: CardClip,
  after: CardClip,
  goesOn: boolean,
  { maxGap = DEFAULT_MAX_GAP }: CameraSettings,
): boolean {
  const pause =
    ((after.shot.time ?? NaN) - (before.shot.time ?? NaN)) / 1000 - secondsBetween(before.first, before.last);
  if (!Number.isNaN(pause)) return Math.abs(pause) <= LONGEST_PAUSE;
  return goesOn || Math.abs(after.file.modified - before.file.modified) <= maxGap * 1000;
}

/** Undefined if the file has no keyframe to tell by. */
async function fingerprintOf({ file }: CardClip, signal?: AbortSignal): Promise<string | undefined> {
  try {
    const video = (await probeStreams(file, signal)).streams.find(({ codec_type }) => codec_type === 'video');
    if (!video?.width || !video.pix_fmt) return undefined;
    return [video.codec_name, video.width, video.height, video.r_frame_rate, video.field_order, video.pix_fmt].join();
  } catch (error) {
    if (isUserError(error)) return undefined;
    throw error;
  }
}

/** `clips` are the files of one folder, in order. */
export async function findRecordings(
  clips: readonly CardClip[],
  settings: CameraSettings,
  signal?: AbortSignal,
): Promise<Recording[]> {
  const { join = 'auto', splitBytes = DEFAULT_SPLIT_BYTES, fingerprint = true } = settings;
  const recordings: Recording[] = [];

  /** Adds a file to the recording before it, or gives any reason not to that the user should hear. */
  async function append({ parts }: Recording, clip: CardClip): Promise<true | string | undefined> {
    const last = parts[parts.length - 1];
    const before = last.clip;
    if (!before.first || (!clip.first && clip.file.size === 0)) return undefined;
    const seam = await seamOf(before, clip);
    const isRest = seam !== undefined && clip.first !== undefined && clip.startsMidway;
    const wasSplit =
      (before.file.size >= splitBytes || isRest) && isSoonAfter(before, clip, seam !== undefined, settings);
    if (join === 'off' || (join === 'auto' && !wasSplit) || (!clip.first && !wasSplit)) {
      return isRest ? `It starts in the middle of ${before.file.name}, so its first pictures are lost.` : undefined;
    }
    // A stream cannot change its format in the middle of a group of pictures.
    if (fingerprint && !isRest) {
      const [a, b] = [await fingerprintOf(before, signal), await fingerprintOf(clip, signal)];
      if (a && b && a !== b) return `It is not joined to ${before.file.name}, whose pictures have another format.`;
    }
    last.end = seam?.end;
    parts.push({ clip, start: seam?.start ?? 0, restarts: !seam });
    return true;
  }

  for (const clip of clips) {
    const previous = recordings.at(-1);
    const outcome = previous && (await append(previous, clip));
    if (outcome !== true)
      recordings.push({ parts: [{ clip, start: 0, restarts: false }], warnings: outcome ? [outcome] : [] });
  }
  return recordings;
}
