// Makes a whole GLSL program of a pass's body, by putting before it all that a player would supply.
import type { Size } from '../../engine/format.ts';
import { standInsFor, withoutHalves } from './stand-ins.ts';
import { WEIGHTS_STAND_IN } from './weights.ts';

export type UniformType = 'vec2' | 'float' | 'int' | 'uint';

/** A bound texture. Number `i` is at binding `2 + 2i`, and its sampler at the next. */
export interface Slot {
  /** What the pass may call it. */
  readonly names: readonly string[];
  /** Given for a lookup, which has none of a picture's macros. */
  readonly dimensions?: number;
}

export interface Setup {
  readonly slots: readonly Slot[];
  /** The block at binding 0. */
  readonly uniforms: readonly { readonly name: string; readonly type: UniformType }[];
  /** Further lines of ours. */
  readonly extra: readonly string[];
  /** For a compute pass, which writes to binding 1. */
  readonly threads?: Size;
}

const FRAGMENT = `
#define rw_position (gl_FragCoord.xy / rw_result)
layout(location = 0) out vec4 rw_colour;
vec4 hook();
void main() { rw_colour = hook(); }`;

// barrier() alone orders shared memory, and WGSL allows its other barriers in fewer places than GLSL does.
const compute = ({ width, height }: Size): string => `
layout(local_size_x = ${width}, local_size_y = ${height}) in;
layout(binding = 1, rgba32f) writeonly uniform image2D out_image;
void rw_store(ivec2 at, vec4 colour) {
  if (all(lessThan(uvec2(at), uvec2(rw_result)))) imageStore(out_image, at, colour);
}
#define imageStore(image, at, colour) rw_store(at, colour)
#define groupMemoryBarrier()
#define memoryBarrierShared()
#define memoryBarrier()
#define rw_position ((vec2(gl_GlobalInvocationID) + 0.5) / rw_result)
void hook();
void main() { hook(); }`;

const pictureMacros = (name: string, i: number): string => `
#define ${name}_raw rw_texture${i}
#define ${name}_size rw_size${i}
#define ${name}_pt rw_pt${i}
#define ${name}_off rw_off${i}
#define ${name}_mul 1.0
#define ${name}_rot mat2(1.0)
#define ${name}_pos (rw_position + rw_shift${i})
#define ${name}_map(id) ((vec2(id) + 0.5) / rw_result + rw_shift${i})
#define ${name}_tex(at) textureLod(rw_texture${i}, at, 0.0)
#define ${name}_texOff(by) textureLod(rw_texture${i}, rw_position + rw_shift${i} + rw_pt${i} * vec2(by), 0.0)
#define ${name}_gather(at, channel) textureGather(rw_texture${i}, at, channel)`;

const lookupMacros = (name: string, i: number): string => `
#define ${name} rw_texture${i}
#define ${name}_tex(at) textureLod(rw_texture${i}, at, 0.0)`;

const declare = ({ names, dimensions }: Slot, i: number): string[] => [
  `layout(binding = ${2 + 2 * i}) uniform sampler${dimensions ?? 2}D rw_texture${i};`,
  ...names.map((name) => (dimensions ? lookupMacros : pictureMacros)(name, i)),
];

/** The compiler numbers the body's lines from `line`, as source 0. Ours are source 1. */
export function programOf(body: string, line: number, { slots, uniforms, extra, threads }: Setup): string {
  return [
    '#version 450',
    '#line 1 1',
    `layout(binding = 0) uniform rw_values { ${uniforms.map(({ type, name }) => `${type} ${name};`).join(' ')} };`,
    threads ? compute(threads) : FRAGMENT,
    ...slots.flatMap(declare),
    ...extra,
    WEIGHTS_STAND_IN,
    ...standInsFor(body),
    `#line ${line} 0`,
    withoutHalves(body).trimEnd(),
  ].join('\n');
}
