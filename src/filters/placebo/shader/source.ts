import type { FileArgument } from '../../../engine/params.ts';
import { parseShader, type UserShader } from '../../../gpu/shader/parse.ts';
import { UserError } from '../../../platform/errors.ts';
import { decodeText } from '../../../sidecars/text.ts';

/** The largest networks are about 3 MB. */
export const MAX_SHADER_BYTES = 16 * 2 ** 20;

export interface ShaderSource {
  readonly shader?: FileArgument;
  readonly shader_s?: string;
}

const parsed = new WeakMap<FileArgument, UserShader>();

/** A file is read once, however often its step is made again. */
export function readShader({ shader, shader_s: text }: ShaderSource): UserShader {
  if (!shader) {
    if (text === undefined) throw new UserError('shader is required: choose a .glsl or .hook file.');
    return parseShader('shader_s', text.replace(/\r\n?/g, '\n'));
  }
  const { name, bytes } = shader;
  const known = parsed.get(shader) ?? parseShader(name, decodeText(name, bytes, { maxBytes: MAX_SHADER_BYTES }).text);
  parsed.set(shader, known);
  return known;
}
