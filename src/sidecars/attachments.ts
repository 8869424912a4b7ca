// Any file as a Matroska attachment.
import type { Attachment } from '../matroska/model.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { fontMimeType } from './fonts/mime-type.ts';

const SNIFFED_BYTES = 512;

const SIGNATURES: [RegExp, string][] = [
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^\x89PNG/, 'image/png'],
  [/^GIF8/, 'image/gif'],
  [/^RIFF[^]{4}WEBP/, 'image/webp'],
  [/^%PDF/, 'application/pdf'],
  [/^PK[^]{2}[^]\0/, 'application/zip'],
  [/^(\xef\xbb\xbf)?<\?xml/, 'application/xml'],
  [/^[\t\n\r -\xff]+$/, 'text/plain'],
];

async function mimeTypeOf(file: InputFile): Promise<string> {
  const head = await file.read(0, SNIFFED_BYTES);
  const letters = String.fromCharCode(...head);
  return fontMimeType(head) ?? SIGNATURES.find(([pattern]) => pattern.test(letters))?.[1] ?? 'application/octet-stream';
}

/** Unless it is given, the MIME type comes from the content. */
export async function attachmentFrom(
  file: InputFile,
  { name, mimeType, description }: Partial<Pick<Attachment, 'name' | 'mimeType' | 'description'>> = {},
): Promise<Attachment> {
  if (file.size === 0) throw new UserError(`${file.name} is empty, so it cannot be attached.`);
  return {
    name: name || file.name,
    mimeType: mimeType || (await mimeTypeOf(file)),
    description,
    size: file.size,
    read: (offset, length) => file.read(offset, length),
  };
}
