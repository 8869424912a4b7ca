// One run of one pass: its program, its textures and its numbers.
import type { Size } from '../../engine/format.ts';
import type { Place } from './blocks.ts';
import type { Lookup } from './lookup.ts';
import type { Pass } from './parse.ts';
import { programOf, type Slot, type UniformType } from './prelude.ts';
import { literalOf, type Setting, withMacros } from './settings.ts';
import { type Transfer, transferFunctions } from './transfer.ts';

/** A texture that each frame makes anew. Its identity says which passes write and read it. */
export interface Image extends Size {
  readonly channels: 1 | 2 | 4;
}

/** The part of a texture that the picture covers, in its own pixels. */
export interface Window extends Size {
  readonly left: number;
  readonly top: number;
}

export interface View {
  readonly image: Image;
  readonly window: Window;
}

/** Which frame is being made. */
export interface Moment {
  readonly frame: number;
  readonly seconds: number;
}

export interface Uniform {
  readonly name: string;
  readonly type: UniformType;
  readonly value: readonly number[] | ((moment: Moment) => number);
}

export interface Draw {
  readonly place: Place;
  readonly glsl: string;
  readonly inputs: readonly (Image | Lookup)[];
  /** Vectors come first, so that all lie side by side. */
  readonly uniforms: readonly Uniform[];
  readonly output: Image;
  /** How many workgroups to start, for a compute pass. */
  readonly groups?: Size;
}

/** What is the same for every pass of a step. */
export interface Surroundings {
  readonly source: Size;
  readonly target: Size;
  /** Where chroma samples lie, in luma pixels from the middle of those that they cover. */
  readonly chromaOffset: readonly [x: number, y: number];
  readonly transfer: Transfer;
  readonly settings: readonly Setting[];
  readonly chosen: ReadonlyMap<string, number>;
}

export interface Bound {
  readonly names: readonly string[];
  readonly texture: View | Lookup;
  /** Whether its positions are moved to undo its offset. */
  readonly aligned?: boolean;
}

/** mpv fills in parameters of these names itself. */
export const SUPPLIED_SETTINGS = ['PTS', 'chroma_offset_x', 'chroma_offset_y'];

export function valueOf({ name, initial }: Setting, { chosen, chromaOffset }: Surroundings): number {
  const axis = ['chroma_offset_x', 'chroma_offset_y'].indexOf(name);
  return chosen.get(name) ?? (axis < 0 ? initial : chromaOffset[axis]);
}

/** From 0 up to 1, and the same whenever the same pass runs on the same frame. */
function randomFor(frame: number, line: number): number {
  let bits = Math.imul(frame + 1, 0x9e3779b1) ^ line;
  for (const factor of [0x85ebca6b, 0xc2b2ae35]) bits = Math.imul(bits ^ (bits >>> 15), factor);
  return (bits >>> 8) / 2 ** 24;
}

const pair = (name: string, ...value: number[]): Uniform => ({ name, type: 'vec2', value });

function pictureUniforms({ texture, aligned }: Bound, slot: number): Uniform[] {
  if (!('image' in texture)) return [];
  const [{ width, height }, { left, top }] = [texture.image, texture.window];
  return [
    pair(`rw_size${slot}`, width, height),
    pair(`rw_pt${slot}`, 1 / width, 1 / height),
    pair(`rw_off${slot}`, left, top),
    pair(`rw_shift${slot}`, aligned ? left / width : 0, aligned ? top / height : 0),
  ];
}

function settingUniform(setting: Setting, around: Surroundings): Uniform {
  const { name, type } = setting;
  const isClock = name === 'PTS' && !around.chosen.has(name);
  return { name, type, value: isClock ? ({ seconds }) => seconds : [valueOf(setting, around)] };
}

const settingMacros = (setting: Setting, around: Surroundings): string[] => [
  ...(setting.choices ?? []).map((choice, index) => `#define ${choice} ${index}`),
  ...(setting.kept === 'constant' ? [`#define ${setting.name} ${literalOf(setting, valueOf(setting, around))}`] : []),
];

const slotOf = ({ names, texture }: Bound): Slot => ({
  names,
  dimensions: 'image' in texture ? undefined : texture.size.length,
});

/** `picture` is the window that the main scaler would start from, were it to run now. */
export function drawOf(
  pass: Pass,
  bound: readonly Bound[],
  output: Image,
  picture: Window,
  around: Surroundings,
): Draw {
  const { place, body, compute } = pass;
  const { target, settings, chosen } = around;
  const transfer = transferFunctions(body.text, around.transfer);
  const all = transfer ? [...bound, transfer.bound] : bound;
  const uniforms: Uniform[] = [
    pair('rw_result', output.width, output.height),
    pair('input_size', picture.width, picture.height),
    pair('target_size', target.width, target.height),
    pair('tex_offset', picture.left, picture.top),
    ...bound.flatMap(pictureUniforms),
    { name: 'frame', type: 'int', value: ({ frame }) => frame },
    { name: 'random', type: 'float', value: ({ frame }) => randomFor(frame, place.line) },
    ...settings.filter(({ kept }) => kept === 'uniform').map((setting) => settingUniform(setting, around)),
  ];
  const glsl = programOf(withMacros(body.text, settings, chosen), body.line, {
    slots: all.map(slotOf),
    uniforms,
    extra: [...settings.flatMap((setting) => settingMacros(setting, around)), ...(transfer?.lines ?? [])],
    threads: compute?.threads,
  });
  const groups = compute && {
    width: Math.ceil(output.width / compute.block.width),
    height: Math.ceil(output.height / compute.block.height),
  };
  const inputs = all.map(({ texture }) => ('image' in texture ? texture.image : texture));
  return { place, glsl, inputs, uniforms, output, groups };
}
