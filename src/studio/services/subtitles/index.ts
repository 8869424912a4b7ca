// The subtitle tracks of the project, and the one that the viewer shows.
import type { Size } from '../../../engine/format.ts';
import type { Attachment, Packet, Track } from '../../../matroska/model.ts';
import { cutByTime } from '../../../output/pieces.ts';
import { openSubtitles } from '../../../output/streams/pieces.ts';
import { UserError } from '../../../platform/errors.ts';
import { importOnce } from '../../../platform/import-once.ts';
import type { OpenProject } from '../../../project/project.ts';
import type { TrackEntry } from '../../../project/schema/tracks.ts';
import { attachmentFrom } from '../../../sidecars/attachments.ts';
import { isStyled } from '../../../sidecars/subtitles/ass-styles.ts';
import { openDraft, planTrack } from '../inputs.ts';
import { session } from '../session.ts';
import type { Draft } from '../types.ts';
import type { Drawer, Drawn } from './drawer.ts';
import { pictureDrawer } from './pictures.ts';
import { cuesAt } from './plain-text.ts';

const importLibass = importOnce(() => import('./libass.ts'));

/** Several times the pictures of a long film. */
const MOST_BYTES = 256 * 2 ** 20;
const PROGRESS_EVERY_MS = 250;

let shown: Drawer | undefined;

/** Those of every input, and those that the recipe attaches. */
async function attachmentsOf({ recipe, sequences, files }: OpenProject): Promise<Attachment[]> {
  const added = (recipe.attachments ?? []).map(async (each) => attachmentFrom(await files.open(each.file), each));
  return [...(await Promise.all(added)), ...sequences.flat().flatMap(({ media }) => media.attachments)];
}

async function drawerFor(track: Track, project: OpenProject): Promise<Drawer> {
  const { codecId } = track;
  if (/^S_(HDMV\/PGS|VOBSUB|DVBSUB)$/.test(codecId)) return pictureDrawer(track);
  if (/^S_TEXT\/(UTF8|ASCII|WEBVTT)$|^D_WEBVTT\//.test(codecId)) {
    const packets: Packet[] = [];
    return {
      add: (packet) => void packets.push(packet),
      draw: async (time) => ({ cues: cuesAt(packets, time, codecId) }),
    };
  }
  if (!isStyled({ codecId })) throw new UserError('The viewer cannot draw this kind of subtitles.');
  const { assDrawer } = await importLibass();
  return assDrawer(track, await attachmentsOf(project));
}

/**
 * Reads a track through all the joined parts and with its delay, which `draw` then shows until `signal` aborts.
 * `onRead` hears how many seconds of it have been read.
 */
export async function show(
  draft: Draft,
  entry: TrackEntry,
  signal: AbortSignal,
  onRead: (seconds: number) => void,
): Promise<void> {
  const project = await openDraft(draft, signal);
  const track = await planTrack(project, entry, cutByTime([[0, null]]));
  if (!track) throw new UserError('The viewer cannot draw this kind of subtitles.');
  using drawer = { [Symbol.dispose]() {}, ...(await drawerFor(track.header, project)) };
  signal.throwIfAborted();
  const stopped = new Promise((resolve) => signal.addEventListener('abort', resolve));
  shown = drawer;
  try {
    let [bytes, told] = [0, performance.now()];
    for await (const packet of openSubtitles([track], { signal, warn() {} })[0].packets) {
      if ((bytes += packet.data.length) > MOST_BYTES)
        throw new UserError('These subtitles are too large for the viewer.');
      // A packet may be a view of a large block of the file.
      drawer.add({ ...packet, data: packet.data.slice() });
      if (performance.now() - told < PROGRESS_EVERY_MS) continue;
      told = performance.now();
      onRead(packet.time / 1e9);
    }
    onRead(Infinity);
    await stopped;
  } finally {
    if (shown === drawer) shown = undefined;
  }
}

export async function draw(seconds: number, size: Size, stored: Size, signal: AbortSignal): Promise<Drawn> {
  // Matroska rounds times to milliseconds, so a subtitle may seem to start just after its first frame.
  const time = Math.round(seconds * 1e3) * 1e6 + 1e5;
  return (session.source && (await shown?.draw(time, size, stored, signal))) ?? {};
}
