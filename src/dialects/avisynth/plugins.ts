// AviSynth's plugins: those that we have as filters, under their own argument names, and those that we stand in for.
import { positionalNames } from '../../engine/define-filter.ts';
import { findFilter } from '../../filters/registry.ts';
import { standInFor } from '../../filters/stand-ins/stand-ins.ts';
import { UserError } from '../../platform/errors.ts';
import { baseName } from '../../platform/file-names.ts';
import { type Arguments, Call, type Definition, type Definitions, type Surroundings } from './call.ts';
import type { ScriptClip } from './clips.ts';
import { asWholeFrames } from './pictures.ts';

type Args = Record<string, unknown>;

interface Differences {
  readonly idle?: string;
  /** The arguments that our filter takes in another form, or whose defaults differ. */
  own?(call: Call): Args;
  /** The clip as the filter must be given it. */
  input?(call: Call, args: Args): ScriptClip | Promise<ScriptClip>;
}

/** Parameters that name a file to write. It goes beside the script, wherever the script wanted it. */
const WRITTEN = /^(output|outputC|mkvOut)$/;

const plugin = (filter: string, params: string, { idle = '', own, input }: Differences = {}): Definition => ({
  params,
  idle: `${idle} debug opt threads`,
  async run(call) {
    const args = own?.(call) ?? {};
    for (const { name, kind } of findFilter(filter).description.params.slice(1)) {
      const value = name in args ? args[name] : call.any(name);
      // An empty text is how a script leaves out a file or a kernel.
      if (value === '') continue;
      args[name] = kind === 'text' && WRITTEN.test(name) && typeof value === 'string' ? baseName(value) : value;
    }
    return call.step(filter, args, await input?.(call, args));
  },
});

/** For a filter whose VapourSynth version kept AviSynth's order. */
const samePlaces = (filter: string) => positionalNames(findFilter(filter).description).slice(1).join(' ');

/** A negative field or order asks for the clip's parity. */
const byParity = (name: string) => (call: Call, args: Args) =>
  Number(args[name] ?? -1) < 0 && !args.dh ? call.flagged() : call.input;

function chosenPlanes(call: Call): Args {
  const all = [0, 1, 2].slice(0, call.input.clip.format.numPlanes);
  const chosen = [0, 1, 2].filter((plane) => call.flag('YUV'[plane]) ?? true).filter((plane) => all.includes(plane));
  return chosen.length < all.length ? { planes: chosen } : {};
}

/** AviSynth's deinterlacers keep the rate by default, where ours double it. */
const rebuilding: Differences = {
  own: (call) => ({ ...chosenPlanes(call), field: call.int('field') ?? -1 }),
  input: byParity('field'),
};

const NETWORK = 'nsize nns qual etype';
const RPOW2 = `rfactor ${NETWORK} pscrn cshift fwidth fheight ep0 ep1 threads opt fapprox`;
const rpow2 = plugin('nnedi3.rpow2', `${RPOW2} Y U V`, { own: chosenPlanes, input: asWholeFrames });

/** They work at the clip's own depth, so `lsb` only asks for what they do anyway. Stacked clips do not exist here. */
const unstacked: Differences = {
  idle: 'lsb fmt_in',
  own(call) {
    if (call.flag('lsb_in') || call.flag('lsb_out'))
      throw new UserError('There are no stacked 16-bit clips here. Leave out lsb_in and lsb_out, and use ConvertBits.');
    const formats = {
      Y8: 'GRAY8',
      YV12: 'YUV420P8',
      YV16: 'YUV422P8',
      YV24: 'YUV444P8',
      RGB24: 'RGB24',
      RGB32: 'RGB24',
    };
    const key = /hiaa/i.test(call.name) ? 'fmt_out' : 'output';
    return { [key]: call.choice(key, formats) };
  },
  input: asWholeFrames,
};

/** One number says what is done to chroma: 2 copies it, 3 treats it alone, and 4 lets the luma guide it. */
const warping: Differences = {
  own: (call) =>
    call.choice<Args>('chroma', {
      1: { planes: [0], chroma: undefined },
      2: { planes: [0], chroma: undefined },
      3: { chroma: 1 },
      4: { chroma: 0 },
    }) ?? {},
};

const perPlane = (usual: number) => ({
  own(call: Call) {
    const luma = call.int('mode') ?? usual;
    const u = call.int('modeU') ?? luma;
    const modes = [luma, u, call.int('modeV') ?? u].map((mode) => Math.max(mode, 0));
    return { mode: modes.slice(0, call.input.clip.format.numPlanes) };
  },
});

const EWA = 'filter radius clamp taper blur param1 param2';
const SIGMOID = 'antiring lut_entries cutoff sigmoidize linearize sigmoid_center sigmoid_slope';
const placebo = { idle: 'list_device' };

// prettier-ignore
export const PLUGINS: Definitions = {
  TFM: plugin('tivtc.TFM', samePlaces('tivtc.TFM'), { idle: 'd2v trimIn', input: byParity('order') }),
  TDecimate: plugin('tivtc.TDecimate', samePlaces('tivtc.TDecimate')),
  nnedi3: plugin('nnedi3.nnedi3', `field dh Y U V ${NETWORK} pscrn threads opt fapprox`, rebuilding),
  nnedi3ocl: plugin('nnedi3.nnedi3', `field dh Y U V ${NETWORK} dw`, { ...rebuilding, own: (call) => ({ ...chosenPlanes(call), field: call.int('field') ?? call.int('dw') ?? -1 }) }),
  nnedi3_rpow2: rpow2,
  nnedi3x_rpow2: rpow2,
  eedi3: plugin('eedi3m.EEDI3', 'field dh Y U V alpha beta gamma nrad mdis hp ucubic cost3 vcheck vthresh0 vthresh1 vthresh2 sclip', rebuilding),
  BWDIF: plugin('bwdif.Bwdif', 'field', { ...rebuilding, own: (call) => ({ field: call.int('field') ?? -1 }) }),
  SangNom2: plugin('sangnom.SangNom', 'order aa aac', { own: (call) => ({ aa: [call.int('aa') ?? 48, call.int('aac') ?? 0].slice(0, call.input.clip.format.numPlanes) }) }),
  eedi3_resize: plugin('aa.eedi3_resize', 'target_width target_height src_left src_top src_width src_height', unstacked),
  HiAA: plugin('aa.HiAA', 'aa ss ssf preaa', unstacked),
  MAA2: plugin('aa.MAA2', 'mask chroma ss aa aac threads show', { input: asWholeFrames }),
  aWarpSharp2: plugin('warp.AWarpSharp2', 'thresh blur type depth chroma', warping),
  FillMargins: plugin('fb.FillBorders', 'left top right bottom', { own: () => ({ mode: 'fillmargins' }) }),
  FillBorders: plugin('fb.FillBorders', 'left top right bottom mode', { own: (call) => ({ mode: call.choice('mode', { 0: 'fillmargins', 1: 'repeat', 2: 'mirror', 6: 'fixborders' }) ?? 'fillmargins', interlaced: call.flag('interlaced') ? 1 : undefined }) }),
  RemoveGrain: plugin('rgvs.RemoveGrain', 'mode modeU modeV', perPlane(2)),
  Repair: plugin('rgvs.Repair', 'repairclip mode modeU modeV', perPlane(2)),
  CAS: plugin('cas.CAS', 'sharpness'),
  AddGrain: plugin('grain.Add', 'var hcorr vcorr uvar seed constant'),
  AddGrainC: plugin('grain.Add', 'var uvar hcorr vcorr seed constant'),
  libplacebo_Deband: plugin('placebo.Deband', 'iterations threshold radius grain dither lut_size temporal planes device list_device', placebo),
  libplacebo_Resample: plugin('placebo.Resample', `width height ${EWA} sx sy ${SIGMOID} trc cplace device list_device`, { ...placebo, input: asWholeFrames }),
  libplacebo_Shader: plugin('placebo.Shader', `shader width height chroma_loc matrix trc ${EWA} ${SIGMOID} shader_param device list_device`, placebo),
  libplacebo_Tonemap: plugin('placebo.Tonemap', '', placebo),
};

/** Our own steps for the job of a function that is in the table of stand-ins. */
export async function standIn(args: Arguments, around: Surroundings): Promise<ScriptClip> {
  const call = new Call({ run: () => undefined }, { ...args, positional: [], named: {} }, around);
  const { steps = [], notice = '' } = standInFor({ ...args, language: 'avisynth', size: call.input.clip }) ?? {};
  around.notice(notice);
  const first = steps.at(0);
  const orderName = { 'reweave.Deinterlace': 'field', 'bwdif.Bwdif': 'field', 'tivtc.TFM': 'order' }[
    first?.filter ?? ''
  ];
  let clip = first && orderName ? await byParity(orderName)(call, first.args) : call.input;
  for (const step of steps) clip = await call.step(step.filter, step.args, clip);
  return clip;
}
