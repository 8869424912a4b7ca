// A title set describes its tracks. Each program chain says which of them it has, and in which stream.
import { toBcp47 } from '../../../matroska/language.ts';
import type { DiscTrack, DiscTracks } from '../disc.ts';
import { repeat, textAt } from '../tables.ts';

const PRESENT = 0x80;
const WIDE = 3;
const VIDEO_STREAM = 0x1e0;
const SUBTITLE_STREAMS = 0x20;
/** By coding mode: the codec, and FFmpeg's id of its first stream. */
const AUDIO: Record<number, readonly [string, number] | undefined> = {
  0: ['AC-3', 0x80],
  2: ['MP2', 0x1c0],
  3: ['MP2', 0x1c0],
  4: ['PCM', 0xa0],
  6: ['DTS', 0x88],
};
const SPEAKERS = ['mono', 'stereo', '3 channels', '4 channels', '5 channels', '5.1', '6.1', '7.1'];
/** What the last byte of a track's description says that it is for. */
const SPOKEN_COMMENTARY = [3, 4];
const WRITTEN_COMMENTARY = [13, 14, 15];
const FORCED = 9;

function audioTrack(view: DataView, chain: number, index: number): DiscTrack[] {
  const [control, at] = [view.getUint8(chain + 0x0c + 2 * index), 0x204 + 8 * index];
  const coding = AUDIO[view.getUint8(at) >> 5];
  if (!(control & PRESENT) || !coding) return [];
  return [
    {
      id: coding[1] + (control & 7),
      codec: coding[0],
      language: toBcp47(textAt(view, at + 2, 2)),
      form: SPEAKERS[view.getUint8(at + 1) & 7],
      commentary: SPOKEN_COMMENTARY.includes(view.getUint8(at + 5)) || undefined,
    },
  ];
}

/** A wide film has each subtitle drawn again for letterbox and for pan and scan, which a file has no use for. */
function subtitleTrack(view: DataView, chain: number, index: number): DiscTrack[] {
  const [control, at] = [chain + 0x1c + 4 * index, 0x256 + 6 * index];
  if (!(view.getUint8(control) & PRESENT)) return [];
  const isWide = ((view.getUint8(0x200) >> 2) & 3) === WIDE;
  return [
    {
      id: SUBTITLE_STREAMS + (view.getUint8(control + Number(isWide)) & 31),
      codec: 'VobSub',
      language: toBcp47(textAt(view, at + 2, 2)),
      commentary: WRITTEN_COMMENTARY.includes(view.getUint8(at + 5)) || undefined,
      forced: view.getUint8(at + 5) === FORCED || undefined,
    },
  ];
}

export function tracksOfChain(view: DataView, chain: number): DiscTracks {
  const video = view.getUint8(0x200);
  const form = `${video & 0x10 ? 'PAL' : 'NTSC'} ${((video >> 2) & 3) === WIDE ? '16:9' : '4:3'}`;
  return {
    video: [{ id: VIDEO_STREAM, codec: video >> 6 ? 'MPEG-2' : 'MPEG-1', form }],
    audio: repeat(Math.min(view.getUint8(0x203), 8), (index) => audioTrack(view, chain, index)).flat(),
    subtitle: repeat(Math.min(view.getUint8(0x255), 32), (index) => subtitleTrack(view, chain, index)).flat(),
  };
}
