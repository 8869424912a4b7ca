import { Gunzip } from 'fflate';
import { parseTar } from 'nanotar';
import { isUserError, UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';

const MOST_MEGABYTES = 64;
/** Deflate expands a thousandfold at most, so a piece of this size cannot overshoot the limit by much. */
const PIECE_BYTES = 2 ** 14;
const USED = /\.(m?js|json|wasm|wgsl)$/;

/** The files of a plugin in what `npm pack` makes, by their paths in the package. */
export async function unpackPlugin(file: InputFile): Promise<Map<string, Uint8Array>> {
  const tooLarge = () => new UserError(`${file.name} holds more than the ${MOST_MEGABYTES} MB that a plugin can.`);
  if (file.size > MOST_MEGABYTES * 2 ** 20) throw tooLarge();
  const packed = await file.read(0, file.size);
  try {
    const pieces: Uint8Array<ArrayBuffer>[] = [];
    let size = 0;
    const gunzip = new Gunzip((piece) => {
      if ((size += piece.length) > MOST_MEGABYTES * 2 ** 20) throw tooLarge();
      pieces.push(piece as Uint8Array<ArrayBuffer>);
    });
    for (let at = 0; at < packed.length; at += PIECE_BYTES) {
      gunzip.push(packed.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= packed.length);
    }
    const entries = parseTar(await new Blob(pieces).arrayBuffer());
    const used = entries.filter(({ type, name }) => type === 'file' && USED.test(name));
    // npm puts everything in one folder.
    return new Map(used.map(({ name, data = new Uint8Array() }) => [name.replace(/^[^/]*\//, ''), data.slice()]));
  } catch (error) {
    throw isUserError(error) ? error : new UserError(`${file.name} is damaged, or is not a package from npm pack.`);
  }
}
