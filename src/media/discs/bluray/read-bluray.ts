// The titles of a BDMV folder.
import { toHex } from '../../../matroska/bytes.ts';
import { SYNC } from '../../demux/transport-stream.ts';
import type { InputFile } from '../../../platform/files.ts';
import { type Folder, nameOf, stemOf } from '../../../platform/folders.ts';
import { readText } from '../../../sidecars/text.ts';
import { parseXml, type XmlElement } from '../../../sidecars/xml.ts';
import { orWarn } from '../../../platform/or-warn.ts';
import { type Disc, encrypted, filesOf, longestOf, type PlayItem, type Title } from '../disc.ts';
import { repeat } from '../tables.ts';
import { PACKET_BYTES, readClipInfo } from './clip-info.ts';
import { fromTicks, readPlaylist } from './playlist.ts';

/** AACS encrypts a stream in units of this many packets, and leaves the first 16 bytes of each as they are. */
const UNIT_PACKETS = 32;
const LARGEST_KEY_FILE = 2 ** 24;

/** The paths of a disc's files by their names in upper case, such as `BDMV/STREAM/00001.M2TS`. */
export type BlurayFiles = ReadonlyMap<string, string>;

/** An AACS folder proves nothing: copies that were decrypted often keep it. */
export async function isEncryptedStream(file: InputFile): Promise<boolean> {
  const size = UNIT_PACKETS * PACKET_BYTES;
  const count = Math.floor(file.size / size);
  if (count === 0) return false;
  const units = await Promise.all([0, 1, 2].map((third) => file.read(Math.floor((third * count) / 3) * size, size)));
  return units.some((unit) => {
    const synced = repeat(UNIT_PACKETS, (packet) => unit[packet * PACKET_BYTES + 4] === SYNC);
    return synced[0] && synced.filter(Boolean).length < UNIT_PACKETS / 4;
  });
}

function titleOf(files: BlurayFiles, title: Omit<Title, 'layout'>, played: readonly PlayItem[]): Title {
  const items = played.map((item) => ({
    ...item,
    stream: files.get(`BDMV/STREAM/${item.clip}.M2TS`) ?? '',
    info: files.get(`BDMV/CLIPINF/${item.clip}.CLPI`),
  }));
  const missing = items.find(({ stream }) => !stream);
  const problem = missing && `${title.id} plays BDMV/STREAM/${missing.clip}.m2ts, which is missing.`;
  return { ...title, layout: { items }, problem };
}

async function playlistTitles(folder: Folder, files: BlurayFiles, path: string): Promise<Title[]> {
  const { angles, ...playlist } = await readPlaylist(await folder.open(path));
  const name = nameOf(path).toLowerCase();
  return angles.map((items, i) =>
    titleOf(files, { ...playlist, id: angles.length > 1 ? `${name}:${i + 1}` : name }, items),
  );
}

async function clipTitle(folder: Folder, files: BlurayFiles, path: string): Promise<Title> {
  const { sequences, tracks } = await readClipInfo(await folder.open(path));
  const clip = stemOf(path);
  const items = sequences.map(({ id, from, to }) => ({ clip, sequence: id, from, to, continues: false }));
  const duration = fromTicks(items.reduce((sum, { from, to }) => sum + to - from, 0));
  return titleOf(files, { id: `${clip}.m2ts`, duration, chapters: [], tracks }, items);
}

async function labelIn(folder: Folder, path: string): Promise<string | undefined> {
  const file = await folder.open(path);
  const child = (parent: XmlElement | undefined, name: string) =>
    parent?.children.find((element) => element.name.replace(/.*:/, '') === name);
  const library = parseXml(file.name, (await readText(file)).text, 'disclib');
  return ['discinfo', 'title', 'name'].reduce(child, library)?.text.trim().replace(/\s+/g, ' ');
}

async function hashOf(file: InputFile): Promise<string> {
  return toHex(
    new Uint8Array(await crypto.subtle.digest('SHA-1', await file.read(0, Math.min(file.size, LARGEST_KEY_FILE)))),
  );
}

export async function readBluray(
  folder: Folder,
  files: BlurayFiles,
  place: Pick<Disc, 'name' | 'path' | 'label'>,
): Promise<Disc> {
  const matching = (pattern: RegExp) => [...files].flatMap(([name, path]) => (pattern.test(name) ? [path] : []));
  const warnings: string[] = [];
  const titles: Title[] = [];
  for (const path of matching(/^BDMV\/PLAYLIST\/\d{5}\.MPLS$/)) {
    titles.push(...((await orWarn(playlistTitles(folder, files, path), warnings)) ?? []));
  }
  for (const path of matching(/^BDMV\/CLIPINF\/\d{5}\.CLPI$/)) {
    const title = await orWarn(clipTitle(folder, files, path), warnings);
    if (title?.tracks.video.length && title.duration > 0) titles.push(title);
  }

  const library = files.get('BDMV/META/DL/BDMT_ENG.XML') ?? matching(/^BDMV\/META\/DL\/BDMT_...\.XML$/).at(0);
  const keys = files.get('MAKEMKV/AACS/UNIT_KEY_RO.INF') ?? files.get('AACS/UNIT_KEY_RO.INF');
  const main = longestOf(titles.filter(({ problem }) => !problem));
  const locked = main && (await isEncryptedStream(await folder.open(filesOf(main)[0])));
  return {
    ...place,
    format: 'Blu-ray',
    label: (library && (await orWarn(labelIn(folder, library), []))) || place.label,
    hash: keys && (await hashOf(await folder.open(keys))),
    titles,
    warnings,
    problem: locked ? encrypted(place.name, 'AACS') : undefined,
  };
}
