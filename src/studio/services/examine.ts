// Tells from a file's content what it is good for, without a pass over it.
import type { Edition, Tag } from '../../matroska/model.ts';
import { isMatroska } from '../../matroska/reader.ts';
import { hasPictures, type Media } from '../../media/media.ts';
import { probeFile } from '../../media/probe.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { withExtension } from '../../platform/file-names.ts';
import type { InputFile } from '../../platform/files.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { attachmentFrom } from '../../sidecars/attachments.ts';
import { isSubtitleKind, sidecarKind } from '../../sidecars/kind.ts';
import { fileNamed, holdMedia } from './inputs.ts';

export type Finding =
  /** `tracks` is sound or subtitles, and `text` may be a list of Trims, names or overrides. */
  | { readonly kind: 'video' | 'tracks' | 'font' | 'picture' | 'text' }
  | { readonly kind: 'chapters'; readonly editions: Edition[]; readonly guessedEncoding?: string }
  | { readonly kind: 'tags'; readonly tags: Tag[] }
  | { readonly kind: 'refused'; readonly reason: string };

const HEAD_BYTES = 512;

/** Text in UTF-16 has zeros, and any other has no control characters. */
const isText = (head: Uint8Array) => head[0] + head[1] === 0xff + 0xfe || head.every((byte) => byte >= 9);

async function findingOf(
  file: InputFile,
  beside: readonly File[],
  encoding?: string,
  signal?: AbortSignal,
): Promise<Finding> {
  if (file.size === 0) throw new UserError(`${file.name} is empty.`);
  const sibling = async (extension: string) => fileNamed(beside, withExtension(file.name, extension));
  const open = (): Promise<Media> => holdMedia(file, { encoding, sibling });
  const head = await file.read(0, HEAD_BYTES);
  const kind = await sidecarKind(file);
  if (isMatroska(head) || isSubtitleKind(kind)) return { kind: hasPictures(await open()) ? 'video' : 'tracks' };
  if (kind === 'font') return { kind };
  if (kind === 'tags') return { kind, tags: (await open()).tags };
  if (kind === 'chapters') {
    const media = await open();
    const guessedEncoding = media.guessed || encoding ? media.encoding : undefined;
    return { kind, editions: (await media.on('stored')).editions, guessedEncoding };
  }
  if (/^image\/(?!gif)/.test((await attachmentFrom(file)).mimeType)) return { kind: 'picture' };
  // Y4M is the one video that starts as text, and whose pictures may look like text too.
  if (kind || (isText(head) && !new TextDecoder().decode(head).startsWith('YUV4MPEG2'))) return { kind: 'text' };
  const { container, streams } = await probeFile(file, signal);
  if (streams.some(({ type }) => type === 'video')) return { kind: 'video' };
  if (container === 'mpeg' && streams.every(({ type }) => type === 'subtitles')) {
    throw new UserError(
      `${file.name} has only the pictures of VobSub subtitles. Add it with ${withExtension(file.name, 'idx')}.`,
    );
  }
  if ((await open()).tracks.length === 0) throw new UserError(`${file.name} has no video, sound or subtitles.`);
  return { kind: 'tracks' };
}

/** `beside` are the files that came with it. */
export async function examine(
  file: File,
  beside: readonly File[],
  encoding?: string,
  signal?: AbortSignal,
): Promise<Finding> {
  try {
    return await findingOf(openWebFile(file), beside, encoding, signal);
  } catch (error) {
    if (isUserError(error)) return { kind: 'refused', reason: error.message };
    throw error;
  }
}
