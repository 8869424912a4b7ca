import { UserError } from '../../../platform/errors.ts';
import type { Folder } from '../../../platform/folders.ts';
import { type BlurayLayout, encrypted } from '../disc.ts';
import type { Piece } from '../pieces.ts';
import { bytesOfItem, readClipInfo } from './clip-info.ts';
import { isEncryptedStream } from './read-bluray.ts';

/** Less than any frame, in ticks of 45 kHz. */
const ROUNDING = 45;

/** One piece for each item. An item that goes on where the one before stopped shares its clock. */
export async function blurayPieces({ items }: BlurayLayout, folder: Folder): Promise<Piece[]> {
  const pieces: Piece[] = [];
  let reached = 0;
  for (const [index, item] of items.entries()) {
    const file = await folder.open(item.stream);
    if (await isEncryptedStream(file)) throw new UserError(encrypted(file.name, 'AACS'));
    // Without the clip's table the whole stream is read, and the times alone choose the pictures.
    const wanted = item.info ? bytesOfItem(await readClipInfo(await folder.open(item.info)), item) : { start: 0 };
    const before = items[index - 1] as (typeof items)[number] | undefined;
    const sameClip = before?.clip === item.clip && before.sequence === item.sequence;
    const follows = before && Math.abs(before.to - item.from) < ROUNDING && (sameClip || item.continues);
    const start = follows && sameClip ? reached : wanted.start;
    reached = Math.max(start, wanted.end ?? file.size);
    pieces.push({ ranges: [{ file, start, end: reached }], follows, shown: [2 * item.from, 2 * item.to] });
  }
  return pieces;
}
