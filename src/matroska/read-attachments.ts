import type { InputFile } from '../platform/files.ts';
import { concat } from './bytes.ts';
import { type Cursor, fileCursor } from './cursor.ts';
import { EbmlError, element } from './ebml/element.ts';
import { decode } from './ebml/fields.ts';
import { attachmentDetails } from './elements/segment.ts';
import { ID } from './ids.ts';
import { LIMITS } from './limits.ts';
import type { Attachment } from './model.ts';
import { readContent } from './read-head.ts';

const MAX_DETAILS = 64;

async function readAttachment(file: InputFile, cursor: Cursor, end: number): Promise<Attachment> {
  const details: Uint8Array[] = [];
  let start = 0;
  let size = 0;
  while (cursor.position < end) {
    const header = await cursor.header();
    if (!header || cursor.position + header.headerLength + header.size > end || details.length > MAX_DETAILS) {
      throw new EbmlError('it has a broken attachment');
    }
    if (header.id === ID.FileData) {
      start = cursor.position + header.headerLength;
      size = header.size;
      cursor.skip(header.headerLength + size);
    } else {
      details.push(element(header.id, [await readContent(cursor, header)]));
    }
  }
  const read = (offset: number, length: number) =>
    file.read(start + offset, Math.max(Math.min(length, size - offset), 0));
  return { ...decode(attachmentDetails, concat(details)), size, read };
}

/** Lists the attachments between two offsets, and leaves their content on disk. */
export async function readAttachments(file: InputFile, start: number, end: number): Promise<Attachment[]> {
  if (end > file.size) throw new EbmlError('it ends within its attachments');
  const attachments: Attachment[] = [];
  for (let position = start; position < end;) {
    // A new cursor each time keeps the reads small.
    const cursor = fileCursor(file, position);
    const header = await cursor.header();
    if (!header || position + header.headerLength + header.size > end)
      throw new EbmlError('it has a broken attachment');
    cursor.skip(header.headerLength);
    position = cursor.position + header.size;
    if (header.id === ID.AttachedFile) attachments.push(await readAttachment(file, cursor, position));
    if (attachments.length > LIMITS.attachments)
      throw new EbmlError(`it has more than ${LIMITS.attachments} attachments`);
  }
  return attachments;
}
