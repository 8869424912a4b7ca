// GLSL of our own for what WGSL lacks, or leaves to the device.

const WIDTHS = [2, 3, 4];
const HALF_EXTENSION = /^[ \t]*#[ \t]*extension[ \t]+\w+(float16|16bit_storage|half_float)\b.*$/gm;

/** Few devices have 16-bit arithmetic in WebGPU, so it is done in 32 bits. */
const HALVES = [
  '#define float16_t float',
  ...WIDTHS.flatMap((n) => [`vec${n}`, `mat${n}`, ...WIDTHS.map((m) => `mat${n}x${m}`)]).map(
    (type) => `#define f16${type} ${type}`,
  ),
];

/** WGSL has neither test, so the bits are looked at. */
const numberTest = (name: string, scalar: string, vector: string): string[] => [
  `bool rw_${name}(float x) { return (floatBitsToUint(x) & 0x7fffffffu) ${scalar} 0x7f800000u; }`,
  ...WIDTHS.map(
    (n) =>
      `bvec${n} rw_${name}(vec${n} x) { return ${vector}(floatBitsToUint(x) & 0x7fffffffu, uvec${n}(0x7f800000u)); }`,
  ),
  `#define ${name} rw_${name}`,
];

/** Networks count on zeros beyond the edge, as Vulkan gives. WebGPU leaves that to the device. */
const FETCHES = [
  'vec4 rw_fetch(sampler1D t, int at, int) { return uint(at) < uint(textureSize(t, 0)) ? texelFetch(t, at, 0) : vec4(0.0); }',
  ...[2, 3].map(
    (n) => `vec4 rw_fetch(sampler${n}D t, ivec${n} at, int) {
      return all(lessThan(uvec${n}(at), uvec${n}(textureSize(t, 0)))) ? texelFetch(t, at, 0) : vec4(0.0);
    }`,
  ),
  '#define texelFetch rw_fetch',
  '#define texelFetchOffset(t, at, level, by) rw_fetch(t, (at) + (by), level)',
];

/**
 * WGSL takes only constant offsets. Shaders also gather at the very middle of a pixel, where hardware's coarse
 * coordinates settle which four pixels are meant, so the position is snapped in the same way.
 */
const GATHERS = `
vec4 rw_gatherBy(sampler2D t, vec2 at, ivec2 by, int channel) {
  vec2 size = vec2(textureSize(t, 0));
  at = (floor(at * size + (0.5 + 1.0 / 512.0)) + vec2(by)) / size;
  if (channel == 0) return textureGather(t, at, 0);
  if (channel == 1) return textureGather(t, at, 1);
  if (channel == 2) return textureGather(t, at, 2);
  return textureGather(t, at, 3);
}
vec4 rw_gatherBy(sampler2D t, vec2 at, ivec2 by) { return rw_gatherBy(t, at, by, 0); }
vec4 rw_gather(sampler2D t, vec2 at, int channel) { return rw_gatherBy(t, at, ivec2(0), channel); }
vec4 rw_gather(sampler2D t, vec2 at) { return rw_gather(t, at, 0); }
vec4 rw_gatherEach(sampler2D t, vec2 at, ivec2 by[4], int channel) {
  return vec4(${[0, 1, 2, 3].map((index) => `rw_gatherBy(t, at, by[${index}], channel).w`).join()});
}
vec4 rw_gatherEach(sampler2D t, vec2 at, ivec2 by[4]) { return rw_gatherEach(t, at, by, 0); }
#define textureGather rw_gather
#define textureGatherOffset rw_gatherBy
#define textureGatherOffsets rw_gatherEach`;

const MODF = [
  ...['float', ...WIDTHS.map((n) => `vec${n}`)].map(
    (type) => `${type} rw_modf(${type} x, out ${type} whole) { whole = trunc(x); return x - whole; }`,
  ),
  '#define modf rw_modf',
];

const OUTER_PRODUCT = [
  ...WIDTHS.flatMap((rows) =>
    WIDTHS.map((columns) => {
      const [type, products] = [`mat${columns}x${rows}`, [...'xyzw'.slice(0, columns)].map((at) => `a * b.${at}`)];
      return `${type} rw_outer(vec${rows} a, vec${columns} b) { return ${type}(${products.join()}); }`;
    }),
  ),
  '#define outerProduct rw_outer',
];

/** Each goes only into a pass that names it. */
const STAND_INS: [RegExp, string[]][] = [
  [/\b(f16|float16_t)/, HALVES],
  [/\bisnan\b/, numberTest('isnan', '>', 'greaterThan')],
  [/\bisinf\b/, numberTest('isinf', '==', 'equal')],
  [/\btexelFetch/, FETCHES],
  [/\btextureGather|_gather\b/, [GATHERS]],
  [/\bmodf\b/, MODF],
  [/\bouterProduct\b/, OUTER_PRODUCT],
];

export const standInsFor = (code: string): string[] =>
  STAND_INS.flatMap(([pattern, lines]) => (pattern.test(code) ? lines : []));

/** Every line keeps its number. */
export const withoutHalves = (code: string): string =>
  code.replace(HALF_EXTENSION, '').replace(/(?<=\b\d[\d.e+-]*)hf\b/gi, '');
