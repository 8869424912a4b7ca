import type { Track } from '../matroska/model.ts';

/** By the start of the codec id: the name that people know, then mkvmerge's where that differs. */
const NAMES: [prefix: string, name: string, mkvmerge?: string][] = [
  ['V_MPEG4/ISO/AVC', 'H.264', 'AVC/H.264/MPEG-4p10'],
  ['V_MPEGH/ISO/HEVC', 'HEVC', 'HEVC/H.265/MPEG-H'],
  ['V_MPEG4/ISO', 'MPEG-4', 'MPEG-4p2'],
  ['V_MPEG1', 'MPEG-1', 'MPEG-1/2'],
  ['V_MPEG2', 'MPEG-2', 'MPEG-1/2'],
  ['V_AV1', 'AV1'],
  ['V_VP8', 'VP8'],
  ['V_VP9', 'VP9'],
  ['V_FFV1', 'FFV1'],
  ['V_PRORES', 'ProRes'],
  ['V_THEORA', 'Theora'],
  ['V_REAL', 'RealVideo'],
  ['A_AAC', 'AAC'],
  ['A_AC3', 'AC-3'],
  ['A_EAC3', 'E-AC-3'],
  ['A_ALAC', 'ALAC'],
  ['A_DTS', 'DTS'],
  ['A_FLAC', 'FLAC'],
  ['A_MLP', 'MLP'],
  ['A_MPEG/L2', 'MP2'],
  ['A_MPEG/L3', 'MP3'],
  ['A_OPUS', 'Opus'],
  ['A_PCM', 'PCM'],
  ['A_TRUEHD', 'TrueHD'],
  ['A_VORBIS', 'Vorbis'],
  ['S_TEXT/UTF8', 'SRT', 'SubRip/SRT'],
  ['S_TEXT/ASS', 'ASS', 'SubStationAlpha'],
  ['S_TEXT/SSA', 'SSA', 'SubStationAlpha'],
  ['S_TEXT/WEBVTT', 'WebVTT'],
  ['D_WEBVTT', 'WebVTT'],
  ['S_HDMV/PGS', 'PGS', 'HDMV PGS'],
  ['S_VOBSUB', 'VobSub'],
  ['S_DVBSUB', 'DVB', 'DVBSUB'],
];

const FOURCC_AT = 16;

/** A Video for Windows track names its codec within its header. */
const otherName = ({ codecId, codecPrivate }: Track): string =>
  codecId === 'V_MS/VFW/FOURCC' && codecPrivate
    ? String.fromCharCode(...codecPrivate.subarray(FOURCC_AT, FOURCC_AT + 4))
    : codecId;

const namesOf = ({ codecId }: Track) => NAMES.find(([prefix]) => codecId.startsWith(prefix));

export const codecName = (track: Track): string => namesOf(track)?.[1] ?? otherName(track);

export const mkvmergeCodecName = (track: Track): string => namesOf(track)?.[2] ?? codecName(track);

/** Where FFmpeg's name for a codec, in capitals, is not the one that people know. */
const FFMPEG_NAMES: Partial<Record<string, string>> = {
  ...{ mpeg1video: 'MPEG-1', mpeg2video: 'MPEG-2', mpeg4: 'MPEG-4', h264: 'H.264', vc1: 'VC-1' },
  ...{ dvvideo: 'DV', prores: 'ProRes', rawvideo: 'Raw' },
  ...{ ac3: 'AC-3', eac3: 'E-AC-3', truehd: 'TrueHD', opus: 'Opus', vorbis: 'Vorbis' },
  ...{ mov_text: 'Text', hdmv_pgs_subtitle: 'PGS', dvd_subtitle: 'VobSub', dvb_subtitle: 'DVB' },
};

export const ffmpegCodecName = (codec: string): string =>
  FFMPEG_NAMES[codec] ?? codec.replace(/^pcm_.*/, 'pcm').toUpperCase();
