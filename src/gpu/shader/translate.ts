// GLSL to SPIR-V to WGSL, with errors in terms of the user's file.
import { messageOf, type UserError } from '../../platform/errors.ts';
import { errorAt, type Place, quote } from './blocks.ts';
import { loadCompilers, type Stage } from './compilers.ts';
import { adaptSpirv } from './spirv.ts';
import { takeWeights } from './weights.ts';

/** glslang copies the text to its stack, which holds little more. */
const LONGEST_PROGRAM = 1_000_000;
const COMPLAINT = /^ERROR: (\d+):(\d+): '(.*?)' : (.*)/;

const sentence = (text: string): string => `${text.trim().replace(/\s+/g, ' ').replace(/[.:]$/, '')}.`;

/** Later stages know nothing of lines, so they blame the pass as a whole. */
export const cannotRun = (pass: Place, reason: string): UserError =>
  errorAt(pass, `WebGPU cannot run the pass that starts here: ${sentence(reason.split('\n')[0])}`);

function compileError(messages: readonly string[], stage: Stage, pass: Place): UserError {
  const [, source, line, token, problem] = messages.map((each) => COMPLAINT.exec(each)).find(Boolean) ?? [];
  const all = messages.join(' ');
  if (token === undefined ? all.includes('hook(') : /return type/.test(problem) && !token.includes('return')) {
    return errorAt(pass, `this pass must define ${stage === 'compute' ? 'void' : 'vec4'} hook().`);
  }
  if (token === undefined)
    return cannotRun(pass, messages.find((each) => each.startsWith('ERROR')) ?? 'it is too complex');
  const plain = problem.replace(/, unexpected.*/, '');
  return errorAt(
    source === '0' ? { ...pass, line: Number(line) } : pass,
    sentence(token ? `${quote(token)}: ${plain}` : plain),
  );
}

/** The result's entry point is `main`. */
export async function translate(glsl: string, stage: Stage, pass: Place): Promise<string> {
  if (glsl.length > LONGEST_PROGRAM) throw errorAt(pass, 'this pass is too long: the limit is 1 MB.');
  const { toSpirv, toWgsl } = await loadCompilers();
  const { lean, restore } = takeWeights(glsl);
  const spirv = toSpirv(lean, stage);
  if (Array.isArray(spirv)) throw compileError(spirv, stage, pass);
  try {
    // GLSL lets a branch sample and take derivatives, and no texture here has mipmaps that would suffer.
    return `diagnostic(off, derivative_uniformity);\n${restore(toWgsl(adaptSpirv(spirv)))}`;
  } catch (error) {
    throw cannotRun(pass, messageOf(error));
  }
}
