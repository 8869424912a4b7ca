// Reads a planned subtitle track, and picks its renderer.
import type { Packet, Track } from '../../matroska/model.ts';
import { forcedOnly } from '../../media/discs/forced.ts';
import { UserError } from '../../platform/errors.ts';
import { importOnce } from '../../platform/import-once.ts';
import { isStyled } from '../../sidecars/subtitles/ass-styles.ts';
import type { PlannedTrack } from '../model.ts';
import { openSubtitles } from '../streams/pieces.ts';
import type { Cues, Drawer, Drawn, Screen } from './drawer.ts';
import type { Fonts } from './fonts.ts';
import { pictureDrawer } from './pictures.ts';
import { isPlainText } from './plain-text.ts';

const importText = importOnce(() => import('./text.ts'));

/** Several times the pictures of a long film. */
const MOST_BYTES = 256 * 2 ** 20;

export const isText = (track: Track): boolean => isStyled(track) || isPlainText(track);

export const isDrawable = (track: Track): boolean =>
  isText(track) || /^S_(HDMV\/PGS|VOBSUB|DVBSUB)$/.test(track.codecId);

/** Only discs mark single cues as forced. */
export const marksForcedCues = ({ codecId }: Track): boolean => /^S_(HDMV\/PGS|VOBSUB)$/.test(codecId);

/** A track that is forced as a whole has no other cues. */
export const keepsOnlyForced = ({ entry, header }: PlannedTrack): boolean =>
  entry.burn === 'forced' && !header.flags?.forced;

/** The packets that are to be drawn, through all the joined parts and with their delay. */
export async function* readCues(track: PlannedTrack, signal: AbortSignal): AsyncGenerator<Packet> {
  const { header, label } = track;
  if (keepsOnlyForced(track) && !marksForcedCues(header)) return;
  const filter = keepsOnlyForced(track) ? forcedOnly(header.codecId) : undefined;
  let bytes = 0;
  for await (const packet of openSubtitles([track], { signal, warn() {} })[0].packets) {
    const data = filter ? filter(packet.data) : packet.data;
    if (!data) continue;
    if ((bytes += data.length) > MOST_BYTES) throw new UserError(`${label} is too large to be drawn.`);
    // A packet may be a view of a large block of the file.
    yield { ...packet, data: new Uint8Array(data) };
  }
}

export const drawerFor = async (track: Track, cues: Cues, fonts: Fonts): Promise<Drawer> =>
  isText(track) ? (await importText()).textDrawer(track, cues, fonts) : pictureDrawer(track, cues);

/** Matroska rounds times to milliseconds, so a subtitle may seem to start just after its first frame. */
export const drawAt = (drawer: Drawer, seconds: number, screen: Screen): Promise<Drawn> =>
  drawer.draw(Math.round(seconds * 1e3) * 1e6 + 1e5, screen);
