import type { Attachment } from '../../matroska/model.ts';
import { fileFromBytes } from '../../platform/files.ts';
import { fontMimeType } from '../fonts/mime-type.ts';

const FIRST_CHARACTER = 33;

/** Six bits a character, as in base64, counted from "!". */
function decodeEmbedded(text: string): Uint8Array {
  const bytes = new Uint8Array(Math.floor((text.length * 3) / 4));
  const sextet = (at: number) => (text.charCodeAt(at) - FIRST_CHARACTER) & 63;
  return bytes.map((_, index) => {
    const at = Math.floor((index * 4) / 3);
    return ((sextet(at) << 6) | sextet(at + 1)) >> (4 - 2 * (index % 3));
  });
}

/** The files in the lines of a script's [Fonts] and [Graphics] sections. */
export function embeddedFiles(lines: readonly string[]): Attachment[] {
  const files: { name: string; data: string }[] = [];
  for (const line of lines) {
    const name = /^f(?:ont|ile)name:(.*)/.exec(line)?.[1].trim();
    if (name) files.push({ name, data: '' });
    else if (files.length > 0) files[files.length - 1].data += line;
  }
  return files.map(({ name, data }) => {
    const bytes = decodeEmbedded(data);
    const { size, read } = fileFromBytes(name, bytes);
    return { name, mimeType: fontMimeType(bytes) ?? 'application/octet-stream', size, read };
  });
}
