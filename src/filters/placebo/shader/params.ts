import type { Arguments } from '../../../engine/define-filter.ts';
import { bool, choice, file, float, format, noEffect, text } from '../../../engine/params.ts';
import type { ChromaLocation } from '../../../engine/props.ts';
import { MATRICES } from '../../resize/colour/matrices.ts';
import type { ColourTags } from '../../resize/colour/space.ts';
import { TRANSFERS } from '../../resize/colour/transfers.ts';
import { SIZE_PARAMS } from '../../resize/params.ts';
import { SCALER_PARAMS } from '../resample/params.ts';

/** By libplacebo's numbers. */
export const LOCATIONS: readonly [label: string, location?: ChromaLocation][] = [
  ['As tagged'],
  ['Left', 'left'],
  ['Centre', 'center'],
  ['Top left', 'topleft'],
  ['Top', 'top'],
  ['Bottom left', 'bottomleft'],
  ['Bottom', 'bottom'],
];

export const SYSTEMS: readonly [label: string, tags?: Partial<ColourTags>][] = [
  ['As tagged'],
  ['BT.601', { matrix: MATRICES['170m'][0] }],
  ['BT.709', { matrix: MATRICES['709'][0] }],
  ['SMPTE 240M', { matrix: MATRICES['240m'][0] }],
  ['BT.2020', { matrix: MATRICES['2020ncl'][0] }],
  ['BT.2020, constant luminance', { matrix: MATRICES['2020cl'][0] }],
  ['ICtCp with PQ', { matrix: MATRICES.ictcp[0], transfer: TRANSFERS.st2084[0] }],
  ['ICtCp with HLG', { matrix: MATRICES.ictcp[0], transfer: TRANSFERS['std-b67'][0] }],
  ['YCgCo', { matrix: MATRICES.ycgco[0] }],
];

const advanced = true;
const rare = { optional: true, advanced } as const;
const numbered = (list: readonly [string, unknown?][], label: string, doc: string) =>
  choice([...list.keys()], { default: 0, advanced, label, labels: list.map(([name]) => name), doc });
const underAdvanced = <P extends { spec: object }>(param: P, changes = {}): P => ({
  ...param,
  spec: { ...param.spec, advanced, ...changes },
});

// prettier-ignore
export const SHADER_PARAMS = {
  clip: SIZE_PARAMS.clip,
  shader: file({ optional: true, doc: "A user shader in mpv's syntax, usually a .glsl or .hook file." }),
  scale: float({ default: 1, min: 0.25, max: 4, doc: 'Multiplies the width and height. An upscaling shader runs only if the picture grows, and most are made for 2.' }),
  width: underAdvanced(SIZE_PARAMS.width, { doc: 'The new width, in place of what scale gives.' }),
  height: underAdvanced(SIZE_PARAMS.height, { doc: 'The new height, in place of what scale gives.' }),
  format: format({ ...rare, doc: "The result's format. By default it has 16 bits and no subsampling, as YUV444P16 does." }),
  shader_param: text({ ...rare, label: 'Settings as text', doc: 'Sets PARAM blocks and numbers that the shader has as #define, as in "strength=0.5 TAPS=3".' }),
  shader_s: text({ ...rare, label: 'Shader as text', doc: 'The shader itself, used if there is no file.' }),
  chroma_loc: numbered(LOCATIONS, 'Chroma location', 'Where subsampled chroma sits. Untagged video has it on the left.'),
  matrix: numbered(SYSTEMS, 'Matrix', 'How YUV becomes the RGB that a shader sees, and back.'),
  ...SCALER_PARAMS,
  filter: underAdvanced(SCALER_PARAMS.filter),
  antiring: underAdvanced(SCALER_PARAMS.antiring),
  linearize: bool({ default: true, advanced, label: 'Linear light', doc: 'Does in linear light whatever scaling the shader leaves to do. LINEAR and SIGMOID passes need it.' }),
  sigmoidize: bool({ default: true, advanced, label: 'Sigmoid light', doc: 'Enlarges linear light through an S-shaped curve, which lessens halos. SIGMOID passes need it.' }),
  device: noEffect(),
};

export type ShaderArguments = Arguments<typeof SHADER_PARAMS>;
