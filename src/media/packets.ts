import { concat } from '../matroska/bytes.ts';
import { joinUnits, looseUnits } from './bitstream/units.ts';
import type { Piece } from './demux/demuxer.ts';
import type { VideoTrack } from './demux/video-track.ts';
import { CONTINUES, type Entry, FILLER, KEY, type VideoIndex } from './index/video-index.ts';
import type { VideoCodec } from './source.ts';
import { dolbyVisionRecord } from './tracks/stored-forms.ts';

/** An indexed track. */
export interface Indexed extends VideoTrack {
  readonly index: VideoIndex;
}

/** The data of one picture, under the number of its first packet in the index. */
export interface CodedFrame extends Pick<Piece, 'additions'> {
  readonly packet: number;
  readonly key: boolean;
  /** One for each field, if they are stored apart. */
  readonly parts: readonly Uint8Array[];
}

/** Tags that FFmpeg knows in any container. */
const TAGS: Record<string, string | undefined> = {
  mpeg1video: 'mpg1',
  mpeg2video: 'mpg2',
  h264: 'H264',
  hevc: 'hvc1',
  vc1: 'WVC1',
  vp8: 'VP80',
  vp9: 'VP90',
  av1: 'AV01',
  ffv1: 'FFV1',
};
/** For codecs whose decoders go by the container's tag, where that has none. */
const FALLBACK_TAGS: typeof TAGS = { mpeg4: 'FMP4', dvvideo: 'dvsd', prores: 'apcn', mjpeg: 'MJPG' };
/** Some decoders insist on a size before they have read their own. */
const UNKNOWN_SIDE = 16;

const fourccOf = (tag = '') => [...tag].reduceRight((code, letter) => code * 256 + letter.charCodeAt(0), 0);

export function codecOf({ stream, probed, demuxer, extradata, index }: Indexed): VideoCodec {
  const name = stream.codec;
  return {
    name,
    fourcc: fourccOf(TAGS[name]) || (demuxer.framed && Number(probed.codec_tag)) || fourccOf(FALLBACK_TAGS[name]),
    extradata: extradata.length > 0 ? extradata : index.entries[0].headers,
    width: probed.width || UNKNOWN_SIDE,
    height: probed.height || UNKNOWN_SIDE,
    reorderDepth: index.reorderDepth,
    dolbyVision: dolbyVisionRecord(probed),
  };
}

/** The pictures from an entry on, as stored. The first comes with the headers that it needs. */
export async function* codedFrames(
  { demuxer, index }: Indexed,
  entry: Entry,
  signal?: AbortSignal,
): AsyncGenerator<CodedFrame> {
  const { flags, setupChanges, looseLengths } = index;
  const headed = new Map((setupChanges ? index.entries : [entry]).map(({ packet, headers }) => [packet, headers]));
  let parts: Uint8Array[] = [];
  let next = entry.packet;
  for await (const { data, additions } of demuxer.packets(index, entry, signal)) {
    const headers = headed.get(next);
    const tidy = looseLengths ? joinUnits(looseUnits(data, looseLengths), looseLengths, true) : data;
    parts.push(headers ? concat([headers, tidy]) : tidy);
    if (flags[++next] & CONTINUES) continue;
    const packet = next - parts.length;
    const key = packet === entry.packet || (flags[packet] & KEY) !== 0;
    if (!(flags[packet] & FILLER)) yield { packet, key, parts, additions };
    parts = [];
  }
}

export const dataOf = ({ parts }: CodedFrame): Uint8Array => (parts.length === 1 ? parts[0] : concat(parts));
