// What it takes to decode one DVD, Blu-ray or DVB subtitle on its own.
import type { Size } from '../../engine/format.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { SECOND } from '../../sidecars/clock.ts';
import { uint16At } from '../../sidecars/subtitles/binary.ts';
import { storedText } from '../../sidecars/subtitles/cues.ts';
import { subpictureDelay, subpictureDuration } from '../../sidecars/subtitles/vobsub-stream.ts';
import { pgsCanvas, pgsCutter } from '../subtitles/pgs.ts';
import { shownAtOnce } from '../subtitles/vobsub.ts';
import type { Cues } from './drawer.ts';

export interface PictureCue {
  /** All that make its picture, which may reuse what earlier ones defined. There are none for an empty screen. */
  readonly packets: readonly Packet[];
  /** The screen that it was made for, if it says. */
  readonly canvas?: Size;
  /** When it shows, counted from the last packet's time, unless another comes first. */
  readonly from: number;
  readonly until: number;
}

/** A broadcast defines everything anew far more often than this. */
const LONGEST_EPOCH = 64;
const [DVB_SYNC, DVB_PAGE, DVB_DISPLAY, DVB_HEADER] = [0x0f, 0x10, 0x14, 6];

function pgsCue(cues: Cues): PictureCue {
  const cutter = pgsCutter();
  cues.forEach(cutter.see);
  const packets = cutter.showing();
  // They stay until the next one, whatever their blocks say.
  return { packets, canvas: packets.map(pgsCanvas).find(Boolean), from: 0, until: Infinity };
}

function vobSubCue(cue: Packet, { codecPrivate }: Track): PictureCue {
  const [, width, height] = /^size:\s*(\d+)x(\d+)/m.exec(storedText(codecPrivate))?.map(Number) ?? [];
  return {
    packets: [{ ...cue, data: shownAtOnce(cue.data), duration: undefined }],
    canvas: width ? { width, height } : undefined,
    from: subpictureDelay(cue.data),
    until: subpictureDuration(cue.data) || cue.duration || Infinity,
  };
}

/** The content of a packet's segment of one type (ETSI EN 300 743). */
function dvbSegment({ data }: Packet, type: number): Uint8Array | undefined {
  for (let at = 0; data[at] === DVB_SYNC; at += DVB_HEADER + uint16At(data, at + 4)) {
    if (data[at + 1] === type) return data.subarray(at + DVB_HEADER, at + DVB_HEADER + uint16At(data, at + 4));
  }
  return undefined;
}

function dvbCue(cues: Cues): PictureCue {
  const recent = cues.slice(-LONGEST_EPOCH);
  const standsAlone = (cue: Packet) => ((dvbSegment(cue, DVB_PAGE)?.[1] ?? 0) & 0x0c) !== 0;
  const packets = recent.slice(Math.max(recent.findLastIndex(standsAlone), 0));
  const [page, display] = [DVB_PAGE, DVB_DISPLAY].map((type) =>
    packets.map((cue) => dvbSegment(cue, type)).findLast(Boolean),
  );
  const hasRegions = page !== undefined && page.length > 2;
  return {
    packets: hasRegions ? packets.map((packet) => ({ ...packet, duration: undefined })) : [],
    canvas: display
      ? { width: uint16At(display, 1) + 1, height: uint16At(display, 3) + 1 }
      : { width: 720, height: 576 },
    from: 0,
    until: (page?.[0] || Infinity) * SECOND,
  };
}

/** What is on the screen after the last of `cues`. */
export function lastPicture(track: Track, cues: Cues): PictureCue {
  if (track.codecId === 'S_VOBSUB') return vobSubCue(cues[cues.length - 1], track);
  return track.codecId === 'S_DVBSUB' ? dvbCue(cues) : pgsCue(cues);
}
