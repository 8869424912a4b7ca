import { fromNanoseconds } from '../../engine/rational.ts';
import { concat, viewOf } from '../../matroska/bytes.ts';
import type { VideoSettings } from '../../matroska/model.ts';
import { openMatroska } from '../../matroska/reader.ts';
import type { InputFile } from '../../platform/files.ts';
import { frameFormat } from '../bitstream/sound-headers.ts';
import { type Demuxer, resumableDemuxer } from './demuxer.ts';
import { SoundFormLog } from './sound-forms.ts';

const DEFAULT_SCALE = 1_000_000;
/** The codecs whose frames name their own form, by FFmpeg's name for one that does so in the same way. */
const SOUND_CODECS: Record<string, string | undefined> = {
  A_AC3: 'ac3',
  A_EAC3: 'ac3',
  'A_MPEG/L2': 'mp2',
  'A_MPEG/L3': 'mp2',
};
const PRORES_TAG = new TextEncoder().encode('icpf');

/** Matroska stores a ProRes frame without the size and tag that it starts with. */
function restoreProres(data: Uint8Array): Uint8Array {
  if (PRORES_TAG.every((byte, i) => data[4 + i] === byte)) return data;
  const frame = concat([new Uint8Array(4), PRORES_TAG, data]);
  viewOf(frame).setUint32(0, frame.length);
  return frame;
}

/** Reads the video track that has `place` others before it. */
export async function matroskaDemuxer(
  file: InputFile,
  place: number,
): Promise<{ demuxer: Demuxer; settings?: VideoSettings } | undefined> {
  const matroska = await openMatroska(file);
  const track = matroska.tracks.filter(({ type }) => type === 'video').at(place);
  if (!track) return undefined;
  const scale = matroska.info.timestampScale ?? DEFAULT_SCALE;
  const timing = { secondsPerTick: fromNanoseconds(scale), framed: true };
  const sounds = matroska.tracks.filter(({ type }) => type === 'audio');
  const demuxer = resumableDemuxer(timing, async function* (cluster, signal, index) {
    const log = new SoundFormLog();
    const followed = index ? [] : sounds.filter(({ codecId }) => SOUND_CODECS[codecId]);
    // The reader warns when it skips damage, which further packets follow, and when the file ends too soon.
    let warned = false;
    const from = cluster === undefined ? undefined : { cluster };
    for await (const packet of matroska.packets({
      tracks: [track, ...followed].map(({ number }) => number),
      from,
      signal,
      lend: true,
      warn: () => (warned = true),
    })) {
      if (packet.track !== track.number) {
        const place = sounds.findIndex(({ number }) => number === packet.track);
        log.note(
          place,
          packet.cluster,
          packet.time / 1e9,
          frameFormat(SOUND_CODECS[sounds[place].codecId] ?? '', packet.data),
        );
        packet.release?.();
        continue;
      }
      const { time, duration = 0, key, additions } = packet;
      const data = track.codecId === 'V_PRORES' ? restoreProres(packet.data) : packet.data;
      // VP8 and VP9 have frames that give no picture at all, and say so themselves.
      const hidden = packet.invisible && !track.codecId.startsWith('V_VP');
      const mark = { offset: 0, byte: packet.cluster, time: time / scale, duration: duration / scale, key, hidden };
      try {
        yield { data, size: data.length, marks: [mark], damage: warned ? [0] : [], additions };
      } finally {
        packet.release?.();
      }
      warned = false;
    }
    yield { data: new Uint8Array(), size: 0, marks: [], cutShort: warned, soundForms: log.forms };
  });
  return { demuxer, settings: track.video };
}
