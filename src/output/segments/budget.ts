// What a limit on a file's size leaves for its pictures, once everything else in it has been measured.
import { toNumber } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import { interleave } from '../../matroska/interleave.ts';
import type { Packet } from '../../matroska/model.ts';
import { MatroskaWriter } from '../../matroska/writer.ts';
import { stampFrame, videoTrack } from '../../media/tracks/video-track.ts';
import { formatBytes } from '../../platform/bytes.ts';
import { UserError } from '../../platform/errors.ts';
import { readBack } from '../../platform/read-back.ts';
import { isMp4Like } from '../containers.ts';
import type { EncodePlan, FilePlan, Plan, Tell } from '../model.ts';
import { indexRoom } from '../mp4-index.ts';
import { tooSmall } from '../plan-size.ts';
import { openSound, openSubtitles } from '../streams/pieces.ts';
import type { VideoRun } from '../streams/video.ts';
import { storedIn } from '../subtitles/convert.ts';
import { captionWriter } from '../video/captions.ts';
import { cleanBitrate, type EncodedVideo, nominalRate, type VideoEncoding } from '../video/encoding.ts';
import type { Aim } from './fit.ts';

export interface Budget extends Aim {
  encodingAt(step: number): VideoEncoding;
  /** The bytes that a segment adds to the file. It starts at frame `first`. */
  weigh(segment: EncodedVideo, first: number): Promise<number>;
  /** Hears what the pictures came to in the end, and throws if that is too much. */
  judge(bytes: number): void;
}

type Sized = FilePlan & { readonly video: EncodePlan; readonly size: number };
type Run = VideoRun & { readonly warn: Tell };

/** The shares of the limit between which the file is aimed, and the least that it is promised. */
const [LEAST, MOST, PROMISED] = [0.965, 0.998, 0.95];
/** Below 1, x264 is lossless and has another profile. */
export const BEST_CRF = 1;
/** The CRF at which footage takes about a clean bitrate. */
const CLEAN_CRF = 16;
/** How far from the average an encoder is asked to go where it does not keep to its bitrate, in steps. */
const BITRATE_REACH = 24;
/** In Matroska: for a keyframe's cluster and cue, and the codec's set-up and statistics. */
const MATROSKA = { keyframe: 48, video: 200 };
/** In MP4: for the boxes around the packets, a cue's length and the gap after it, and a chapter's title. */
const MP4 = { file: 100, cue: 30, chapter: 16 };

/** Encodes the sound once without keeping it, as no bitrate foretells its size closely enough. */
async function bytesBesidePictures(plan: Plan, file: Sized, run: Run): Promise<number> {
  const { cut, tracks, contents } = file;
  const { clip } = file.video;
  const ofType = (type: string) => tracks.filter(({ header }) => header.type === type);
  const sounds = cut ? await Promise.all(ofType('audio').map((track) => openSound(track, cut, run))) : [];
  const streams = [...sounds, ...openSubtitles(ofType('subtitles'), run)].map(({ packets }) => packets);
  const track = ofType('video')[0].header.number;
  const headers = tracks.map(({ header }) =>
    header.number === track
      ? {
          ...header,
          ...videoTrack(clip, { codecId: header.codecId || 'V_VP9' }),
          number: track,
          codecPrivate: undefined,
        }
      : (sounds.find((each) => each.header?.number === header.number)?.header ?? header),
  );
  const stored = storedIn(plan.container, headers);
  async function* blankFrames(): AsyncGenerator<Packet> {
    for (let n = 0; n < clip.numFrames; n++) {
      run.meter.measuring(n / clip.numFrames);
      yield { track, ...stampFrame(clip.timeline, n), key: n === 0, data: new Uint8Array(1) };
    }
  }
  const packets = interleave([blankFrames(), ...streams]);
  if (isMp4Like(plan.container)) {
    const titles = (contents.editions.at(0)?.chapters ?? []).map(({ names }) => names.at(0)?.text ?? '');
    let bytes = MP4.file + indexRoom(plan.project.recipe, file);
    for (const title of titles) bytes += MP4.chapter + new TextEncoder().encode(title).length;
    for await (const packet of packets) {
      const { type } = headers[packet.track - 1];
      if (type !== 'video') bytes += packet.data.length + (type === 'subtitles' ? MP4.cue : 0);
      packet.release?.();
    }
    return bytes;
  }
  const nothing = async () => undefined;
  const sink = readBack({ name: '', write: nothing, commit: nothing, discard: nothing });
  const writer = await MatroskaWriter.create(sink, { ...contents, tracks: stored.tracks });
  for await (const packet of packets) await writer.add(stored.convert(packet));
  await writer.finish({});
  return sink.size - clip.numFrames + MATROSKA.video;
}

/** x264 and x265 are steered by their CRF, which keeps the quality even, and the others by their bitrate. */
function steering({ clip, encoding }: EncodePlan, bytes: number): Omit<Budget, 'least' | 'most' | 'weigh' | 'judge'> {
  const bits = (8 * bytes) / toNumber(durationOf(clip.timeline));
  if (encoding.codec !== 'x264' && encoding.codec !== 'x265') {
    const encodingAt = (step: number) => ({ ...encoding, bitrate: Math.max((bits / 1000) * 2 ** (-step / 6), 1) });
    return { best: -BITRATE_REACH, worst: BITRATE_REACH, guess: 0, encodingAt };
  }
  const [best, worst] = [Math.max(encoding.crf ?? 0, BEST_CRF), 51];
  const guess =
    CLEAN_CRF + 5 * Math.log2(cleanBitrate(clip.width * clip.height, toNumber(nominalRate(clip))) / bits / 2);
  const encodingAt = (crf: number) => ({ ...encoding, crf, varies: true });
  return { best, worst, guess: Math.min(Math.max(guess, best), worst), encodingAt };
}

export async function budgetOf(plan: Plan, file: Sized, name: string, run: Run): Promise<Budget> {
  const { size, video } = file;
  const others = await bytesBesidePictures(plan, file, run);
  const most = MOST * size - others;
  if (most <= 0) throw tooSmall(size, others);
  const isMatroska = !isMp4Like(plan.container);
  return {
    ...steering(video, most),
    most,
    least: Math.max(LEAST * size - others, 0.8 * most),
    async weigh(segment, first) {
      const withCaptions = plan.source && captionWriter(segment, video.encoding, video.clip.timeline, plan.source);
      let bytes = first === 0 && isMatroska ? (segment.codec.codecPrivate?.length ?? 0) : 0;
      for await (const coded of segment.frames) {
        const { length } = withCaptions?.({ ...coded, frame: first + coded.frame }) ?? coded.data;
        bytes += length;
        // A longer block takes more bytes to say its length.
        if (isMatroska) bytes += Math.floor(Math.log2(length + 5) / 7) + (coded.key ? MATROSKA.keyframe : 0);
        coded.release?.();
      }
      return bytes;
    },
    judge(bytes) {
      if (bytes > most)
        throw new UserError(
          `${name} takes ${formatBytes(bytes + others)} even at the lowest quality, which is more than ${formatBytes(size)}. Allow more, or scale the picture down with video.resolution.`,
        );
      if (bytes + others < PROMISED * size && video.encoding.crf === undefined)
        run.warn(`${name} is smaller than ${formatBytes(size)}, as the encoder has no use for more.`);
    },
  };
}
