// The subtitle tracks of the open video and its added files, and the one that the viewer shows.
import type { Size } from '../../../engine/format.ts';
import { companionName, openExtras } from '../../../output/export-job.ts';
import type { Attachment, Packet, PacketOptions, Track } from '../../../matroska/model.ts';
import { supplyOf } from '../../../media/tracks/supply.ts';
import { UserError } from '../../../platform/errors.ts';
import { importOnce } from '../../../platform/import-once.ts';
import { openWebFile } from '../../../platform/web-file.ts';
import { isSubtitleKind, sidecarKind } from '../../../sidecars/kind.ts';
import { currentSource, session } from '../session.ts';
import type { Drawer, Drawn } from './drawer.ts';
import { pictureDrawer } from './pictures.ts';
import { cuesAt } from './plain-text.ts';

const importLibass = importOnce(() => import('./libass.ts'));

export interface SubtitleChoice extends Pick<Track, 'name' | 'language'> {
  /** The name of an added file, or undefined for the video's own. */
  readonly file?: string;
  /** Among the subtitle tracks of its file, from 0. */
  readonly place: number;
}

interface Holder {
  readonly tracks: readonly Track[];
  readonly attachments: readonly Attachment[];
  packets(options: PacketOptions & { tracks: readonly number[] }): AsyncIterable<Packet>;
}

/** Several times the pictures of a long film. */
const MOST_BYTES = 256 * 2 ** 20;
const PROGRESS_EVERY_MS = 250;

let shown: Drawer | undefined;

const subtitlesOf = ({ tracks }: Holder): Track[] => tracks.filter(({ type }) => type === 'subtitles');

async function openAdded(inputs: readonly File[], name: string): Promise<Holder> {
  const files = inputs.filter((file) => [name, companionName(name)].includes(file.name));
  return (await openExtras(files.map(openWebFile)))[0].contents;
}

async function namesOfKind(
  inputs: readonly File[],
  wanted: (kind: Awaited<ReturnType<typeof sidecarKind>>) => boolean,
): Promise<string[]> {
  const kinds = await Promise.all(inputs.map((file) => sidecarKind(openWebFile(file))));
  return inputs.filter((_, index) => wanted(kinds[index])).map(({ name }) => name);
}

/** A file that cannot be read is listed all the same, so that choosing it says why. */
export async function choices(inputs: readonly File[]): Promise<SubtitleChoice[]> {
  const source = currentSource();
  const listed = (tracks: readonly Partial<Track>[], file?: string) =>
    tracks.map(({ name, language }, place) => ({ file, place, name, language }));
  const hasOwn = source.info.streams.some(({ type }) => type === 'subtitles');
  const added = (await namesOfKind(inputs, isSubtitleKind)).map(async (file) =>
    listed(await openAdded(inputs, file).then(subtitlesOf, () => [{}]), file),
  );
  return [...(hasOwn ? listed(subtitlesOf(await supplyOf(source))) : []), ...(await Promise.all(added)).flat()];
}

async function drawerFor(track: Track, holder: Holder, inputs: readonly File[]): Promise<Drawer> {
  const { codecId } = track;
  if (/^S_(HDMV\/PGS|VOBSUB|DVBSUB)$/.test(codecId)) return pictureDrawer(track);
  if (/^S_TEXT\/(UTF8|ASCII|WEBVTT)$|^D_WEBVTT\//.test(codecId)) {
    const packets: Packet[] = [];
    return {
      add: (packet) => void packets.push(packet),
      draw: async (time) => ({ cues: cuesAt(packets, time, codecId) }),
    };
  }
  if (!/^S_(TEXT\/)?(ASS|SSA)$/.test(codecId)) throw new UserError('The viewer cannot draw this kind of subtitles.');
  const fonts = (await namesOfKind(inputs, (kind) => kind === 'font')).map((name) => openAdded(inputs, name));
  const holders = new Set([holder, await supplyOf(currentSource()), ...(await Promise.all(fonts))]);
  const { assDrawer } = await importLibass();
  return assDrawer(
    track,
    [...holders].flatMap(({ attachments }) => attachments),
  );
}

/** Reads a track, which `draw` then shows until `signal` aborts. `onRead` hears how many seconds of it have been read. */
export async function show(
  { file, place }: SubtitleChoice,
  inputs: readonly File[],
  signal: AbortSignal,
  onRead: (seconds: number) => void,
): Promise<void> {
  const holder = await (file === undefined ? supplyOf(currentSource()) : openAdded(inputs, file));
  const track = subtitlesOf(holder)[place];
  using drawer = { [Symbol.dispose]() {}, ...(await drawerFor(track, holder, inputs)) };
  signal.throwIfAborted();
  const stopped = new Promise((resolve) => signal.addEventListener('abort', resolve));
  shown = drawer;
  try {
    let [bytes, told] = [0, performance.now()];
    for await (const packet of holder.packets({ tracks: [track.number], signal })) {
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
