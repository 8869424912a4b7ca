// Turns a recipe's video settings into an encoder's, and holds them against the pictures.
import type { Clip } from '../../engine/clip.ts';
import { UserError } from '../../platform/errors.ts';
import { VIDEO_CODECS } from '../../project/codecs.ts';
import { resolveRanges } from '../../project/ranges.ts';
import type { VideoEncoding } from './encoding.ts';
import { levelsFor, mostBitrateAt } from './levels.ts';

/** Six steps of CRF double the quantiser, in x264 and in x265. */
const CRF_DOUBLING = 6;

function checkLevel(clip: Clip, { codec, level, bitrate, maxrate = bitrate }: VideoEncoding): void {
  if (level === undefined || (codec !== 'x264' && codec !== 'x265')) return;
  const fitting = levelsFor(codec, clip);
  if (!fitting.includes(Number(level))) {
    const remedy = fitting.length > 0 ? `It needs ${fitting[0]} or more` : 'No level holds it';
    throw new UserError(`video.level ${level} is too low for ${clip.width}x${clip.height} at this rate. ${remedy}.`);
  }
  // High profile allows a quarter more.
  const most = (codec === 'x264' ? 1.25 : 1) * (mostBitrateAt(codec, Number(level)) ?? Infinity);
  if (maxrate && maxrate > most) throw new UserError(`video.level ${level} allows ${most} kbit/s, not ${maxrate}.`);
}

/** `clip` is what the encoder gets, and `source` has the frames that the recipe's ranges count. */
export function planEncoding(clip: Clip, source: Clip, encoding: VideoEncoding): VideoEncoding {
  const { codec, profile, ranges, crf = VIDEO_CODECS[codec].crf?.default ?? 0 } = encoding;
  checkLevel(clip, encoding);
  if (profile === 'baseline' && clip.props.fieldOrder !== 'progressive')
    throw new UserError('The baseline profile has no interlacing. Deinterlace, or choose another video.profile.');
  if (!ranges?.length) return encoding;
  const zones = ranges.map(({ frames, crf: own }) => {
    const [[first, last]] = resolveRanges([frames], source.numFrames);
    const [from, to] = [first, last + 1].map((frame) => source.timeline.time(frame));
    return { from, to, factor: 2 ** ((crf - own) / CRF_DOUBLING) };
  });
  return { ...encoding, zones };
}
