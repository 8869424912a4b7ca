/** Where FFmpeg's name for a codec, in capitals, is not the one that people know. */
const NAMES: Partial<Record<string, string>> = {
  ...{ mpeg1video: 'MPEG-1', mpeg2video: 'MPEG-2', mpeg4: 'MPEG-4', h264: 'H.264', vc1: 'VC-1' },
  ...{ dvvideo: 'DV', prores: 'ProRes', rawvideo: 'Raw' },
  ...{ ac3: 'AC-3', eac3: 'E-AC-3', truehd: 'TrueHD', opus: 'Opus', vorbis: 'Vorbis' },
  ...{ mov_text: 'Text', hdmv_pgs_subtitle: 'PGS', dvd_subtitle: 'VobSub', dvb_subtitle: 'DVB' },
};

export const ffmpegCodecName = (codec: string): string => NAMES[codec] ?? codec.replace(/^pcm_.*/, 'pcm').toUpperCase();
