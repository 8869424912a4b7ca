// An output says which job made it, so that a later run can tell its own files from others of the same name. Nothing
// is left beside it, and no player shows it: Matroska has it as the segment UID, and MP4 in a padding box at the end.
import { fromHex, toHex } from '../matroska/bytes.ts';
import { isMatroska, openMatroska } from '../matroska/reader.ts';
import { isUserError } from '../platform/errors.ts';
import type { InputFile, OutputFile } from '../platform/files.ts';
import { joinFiles } from '../platform/joined-file.ts';
import type { Recipe } from '../project/schema.ts';
import { DIGEST_BYTES, type Identity } from './identity.ts';

/** "Rwv1". */
const MARK = '52777631';
const STAMP = new RegExp(`^${MARK}(.{${2 * DIGEST_BYTES}})(.{${2 * DIGEST_BYTES}})$`);
const BOX_BYTES = 24;
/** The length of the box, and its type, "free". */
const BOX_HEADER = '0000001866726565';

/** 16 bytes, in hexadecimal. */
const stampOf = ({ origin, settings }: Identity): string => MARK + origin + settings;

async function storedStamp(file: InputFile): Promise<string> {
  if (isMatroska(await file.read(0, 4))) return toHex((await openMatroska(file)).info.uid ?? new Uint8Array());
  return toHex(await file.read(Math.max(file.size - BOX_BYTES, 0), BOX_BYTES)).replace(BOX_HEADER, '');
}

/** Undefined for a file that no batch made, or that cannot be read. */
export async function readStamp(file: InputFile): Promise<Identity | undefined> {
  const stamp = await storedStamp(file).catch((error: unknown) => (isUserError(error) ? '' : Promise.reject(error)));
  const [, origin, settings] = STAMP.exec(stamp) ?? [];
  return origin ? { origin, settings } : undefined;
}

/** For Matroska. A recipe that sets the segment UID itself keeps that. */
export function withStamp(recipe: Recipe, identity: Identity): Recipe {
  const { matroska = {} } = recipe;
  if (matroska.segmentUids ?? matroska.keepUids) return recipe;
  return { ...recipe, matroska: { ...matroska, segmentUids: [stampOf(identity)] } };
}

/** Adds the stamp as the file is committed. The writer's check is shown the file without it. */
export function stampedMp4(output: OutputFile, identity: Identity): OutputFile {
  let end = 0;
  return {
    ...output,
    write(offset, bytes) {
      end = Math.max(end, offset + bytes.length);
      return output.write(offset, bytes);
    },
    async commit(check) {
      await output.write(end, fromHex(BOX_HEADER + stampOf(identity)));
      await output.commit(check && ((file) => check(joinFiles(file.name, [{ file, end: file.size - BOX_BYTES }]))));
    },
  };
}
