import type { Contents, PacketSource } from '../matroska/model.ts';
import { attachmentFrom } from '../dialects/mkvmerge/attachments.ts';
import { openTracks } from '../dialects/mkvmerge/open-tracks.ts';
import type { InputFile } from '../platform/files.ts';
import { parseChapters } from '../sidecars/chapters.ts';
import { sidecarKind } from '../sidecars/kind.ts';
import { parseTags } from '../sidecars/tags.ts';
import { readText } from '../sidecars/text.ts';
import type { Extra } from './job.ts';

/** The name of the file that holds a VobSub index's pictures. */
export const companionName = (name: string): string => name.replace(/\.idx$/, '.sub').replace(/\.IDX$/, '.SUB');

function withoutTracks(contents: Partial<Contents>): PacketSource {
  return { info: {}, tracks: [], editions: [], tags: [], attachments: [], ...contents, packets: async function* () {} };
}

async function openContents(file: InputFile, companion?: InputFile): Promise<Extra['contents']> {
  const { name } = file;
  const kind = await sidecarKind(file);
  if (kind === 'chapters') return withoutTracks({ editions: parseChapters(name, (await readText(file)).text) });
  if (kind === 'tags') return withoutTracks({ tags: parseTags(name, (await readText(file)).text) });
  if (kind === 'font') return withoutTracks({ attachments: [await attachmentFrom(file)] });
  return openTracks(file, { sibling: companion && (async () => companion) });
}

/** Opens files to add to an export, going by their content. */
export function openExtras(files: readonly InputFile[]): Promise<Extra[]> {
  const companionOf = (file: InputFile) =>
    files.find((other) => other.name !== file.name && other.name === companionName(file.name));
  const companions = new Set(files.map(companionOf));
  const main = files.filter((file) => !companions.has(file));
  return Promise.all(main.map(async (file) => ({ file, contents: await openContents(file, companionOf(file)) })));
}
