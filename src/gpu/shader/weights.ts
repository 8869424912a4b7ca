// glslang's time grows with the square of a pass's constants, and a network's pass has ten thousand. So the matrices
// that networks add up go past it: a numbered call stands in for each until the program is WGSL.

const NUMBER = String.raw`[ \t]*-?(?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?[ \t]*`;
const TERM = new RegExp(String.raw`\+=[ \t]*(\w+)\(((?:${NUMBER},){15}${NUMBER})\)`, 'g');
const ALIAS = /#[ \t]*define[ \t]+(\w+)[ \t]+(?:f16)?mat4(?:x4)?[ \t]*$/gm;

export const WEIGHTS_STAND_IN = 'mat4 rw_weights(const int index) { return mat4(0.0); }';

/** Every line keeps its number. */
export function takeWeights(glsl: string): { lean: string; restore(wgsl: string): string } {
  const types = ['mat4', 'mat4x4', ...[...glsl.matchAll(ALIAS)].map(([, name]) => name)];
  const matrices: string[] = [];
  return {
    lean: glsl.replace(TERM, (term, type: string, numbers: string) =>
      types.includes(type) ? `+= rw_weights(${matrices.push(numbers) - 1})` : term,
    ),
    restore: (wgsl) => wgsl.replace(/\brw_weights\w*\((\d+)i\)/g, (_, index) => `mat4x4f(${matrices[index]})`),
  };
}
