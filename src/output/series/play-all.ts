import { toHex } from '../../matroska/bytes.ts';
import type { Packet } from '../../matroska/model.ts';
import { writeMatroska } from '../../matroska/writer.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import type { CheckedOutput } from '../../platform/read-back.ts';
import { playAllEdition } from '../../sidecars/ordered-chapters.ts';
import { type LinkableFile, openLinkable } from './links.ts';

/** Players match the tracks of linked files by their places. */
const trackLayout = (tracks: readonly { readonly type: string }[]): string => tracks.map(({ type }) => type).join(', ');

/** Some players take a file without a single block for a damaged one. */
async function* firstPacket({ contents }: LinkableFile, signal?: AbortSignal): AsyncGenerator<Packet> {
  for await (const packet of contents.packets({ signal })) return yield packet;
}

/**
 * Writes a small file that plays the episodes in turn from their own files, leaving out the chapters named in `skip`.
 * Returns warnings. Committing the output is left to the caller.
 */
export async function writePlayAll(
  files: readonly InputFile[],
  output: CheckedOutput,
  { skip = [], signal }: { skip?: readonly string[]; signal?: AbortSignal } = {},
): Promise<string[]> {
  const episodes = await Promise.all(files.map(openLinkable));
  const [first] = episodes;
  for (const episode of episodes) {
    const twin = episodes.find(({ uid }) => toHex(uid) === toHex(episode.uid));
    if (twin !== episode)
      throw new UserError(
        `${episode.name} has the same segment UID as ${twin?.name}, so players cannot tell them apart.`,
      );
  }
  const listed = episodes.map(({ name, uid, duration, contents }) => {
    return { uid, duration, editions: contents.editions, title: name.replace(/\.\w+$/, '') };
  });
  const edition = playAllEdition(listed, skip);
  // Players take fonts from the file that was opened, not from those that it links to.
  const attachments = new Map(
    episodes.flatMap(({ contents }) => contents.attachments).map((file) => [`${file.name} ${file.size}`, file]),
  );
  const contents = {
    info: { timestampScale: first.contents.info.timestampScale },
    tracks: first.contents.tracks,
    editions: [edition],
    tags: [],
    attachments: [...attachments.values()].map((file) => ({ ...file, uid: undefined })),
  };
  output.inspection = await writeMatroska(output, contents, firstPacket(first, signal));
  return episodes
    .filter((episode) => trackLayout(episode.contents.tracks) !== trackLayout(contents.tracks))
    .map(({ name }) => `${name} has other tracks than ${first.name}, so players may mix them up.`);
}
