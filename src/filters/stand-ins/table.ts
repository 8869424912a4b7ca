// Well-known functions of AviSynth and VapourSynth that we do not have, and our own steps for their jobs.
// An argument that changes the size or the number of frames must carry over, or be refused.
import { UserError } from '../../platform/errors.ts';
import { type Entry, type Given, type StandInStep, step, within } from './given.ts';

/** The deinterlacers' `field`. An `order` of 1 is top field first, 0 bottom field first, and -1 the clip's own. */
const fieldOf = (doubles: boolean, order = -1): number => (order < 0 ? -1 - Number(doubles) : order + 2 * +doubles);

function orderOf(given: Given): number | undefined {
  const topFirst = given.flag('tff');
  return topFirst === undefined ? undefined : Number(topFirst);
}

// prettier-ignore
const QTGMC_PRESETS = {
  Placebo: 'best', 'Very Slow': 'best', Slower: 'balanced', Slow: 'balanced', Medium: 'balanced', Fast: 'balanced',
  Faster: 'fast', 'Very Fast': 'fast', 'Super Fast': 'fast', 'Ultra Fast': 'fast', Draft: 'fast',
};

function qtgmc(given: Given): StandInStep[] {
  const denoise = within(given.number('EZDenoise') ?? 0, 0, 20) || undefined;
  // These types are for progressive video, of which QTGMC only calms the shimmer.
  if (given.number('InputType', 'input_type')) return [step('reweave.Degrain', { strength: denoise ?? 2 })];
  const divisor = given.number('FPSDivisor') ?? 1;
  const field = fieldOf(divisor !== 2, orderOf(given));
  return [
    step('reweave.Deinterlace', { quality: given.choice('Preset', QTGMC_PRESETS), field, denoise }),
    ...(divisor === 1 || divisor === 2 ? [] : [step('std.SelectEvery', { cycle: divisor, offsets: [0] })]),
  ];
}

const quickly = (doubles: boolean, order?: number) => [step('bwdif.Bwdif', { field: fieldOf(doubles, order) })];

const yadif = (given: Given): StandInStep[] =>
  quickly(given.choice('mode', { 0: false, 1: true, 2: false, 3: true }) ?? false, given.number('order'));

function srestore(given: Given): StandInStep[] {
  const mode = given.any('omode') ?? 6;
  if (mode !== 6) throw new UserError('only omode=6, which restores the frame rate, has a stand-in.');
  const wanted = given.number('frate');
  const rate = ['23.976', '24', '25', '29.97', '30', '18'].find((each) => Math.abs(+each - (wanted ?? 0)) < 0.01);
  if (wanted !== undefined && !rate) throw new UserError('frate must be 18, 23.976, 24, 25, 29.97 or 30.');
  return [step('reweave.Deblend', { rate })];
}

const PLANE_NUMBERS = { 0: [0], 1: [1], 2: [2], 3: [1, 2], 4: undefined };
const planesOf = (given: Given) => given.any('planes') ?? given.choice('plane', PLANE_NUMBERS);

/** A block's difference of 300, the usual limit, suits noise with a deviation of about 3. */
const SAD_PER_DEVIATION = 100;

function degrain(given: Given): StandInStep[] {
  const planes = planesOf(given);
  if (given.flag('interlaced')) {
    const scan = ['bff', 'tff'][orderOf(given) ?? -1];
    return [step('reweave.Denoise', { amount: given.amount('thSAD', 300), scan, planes })];
  }
  const [limit = 300, radius] = [given.number('thSAD', 'SAD1'), given.number('tr', 'degrain', 'degrainTR', 'radius')];
  const strength = within(limit / SAD_PER_DEVIATION, 0, 20);
  return [step('reweave.Degrain', { strength, radius: radius && within(radius, 1, 6), planes })];
}

const denoise = (amount?: number, planes?: unknown) => [step('reweave.Denoise', { amount, planes })];
const sharpen = (amount?: number) => [step('reweave.Sharpen', { amount })];
const only = (filter: string) => () => [step(filter)];

function nlMeans(given: Given): StandInStep[] {
  const channels = given.choice('channels', { auto: [0], Y: [0], UV: [1, 2], YUV: [0, 1, 2], RGB: [0, 1, 2] });
  return denoise(given.amount('h', 1.2), given.any('planes') ?? channels ?? [0]);
}

function dftTest(given: Given): StandInStep[] {
  // Its sigma is a power, and not a deviation.
  const power = given.amount('sigma', given.language === 'avisynth' ? 16 : 8, 4);
  const chosen = [0, 1, 2].filter((plane) => given.flag('YUV'[plane]) ?? true);
  const amount = power && Math.round(100 * Math.sqrt(power)) / 100;
  return denoise(amount, given.any('planes') ?? (chosen.length < 3 ? chosen : undefined));
}

function fft3d(given: Given): StandInStep[] {
  const plane = given.choice('plane', { ...PLANE_NUMBERS, 4: [0, 1, 2] });
  const planes = given.any('planes') ?? plane ?? (given.language === 'avisynth' ? [0] : undefined);
  const sharpness = given.amount('sharpen', 0.5, 3);
  return [...denoise(given.amount('sigma', 2), planes), ...(sharpness ? sharpen(sharpness) : [])];
}

/** Our step is told where the colour lies, and not where to move it. */
const moveChroma = (left = 0, up = 0) => [step('reweave.AlignChroma', { right: left, down: up, tighten: false })];

function nnedi3Resample(given: Given): StandInStep[] {
  const { size } = given;
  const width = given.number('target_width') ?? size.width;
  const height = given.number('target_height') ?? size.height;
  const [left = 0, top = 0] = [given.number('src_left'), given.number('src_top')];
  const side = (value = 0, rest: number) => (value > 0 ? value : rest + value);
  const across = side(given.number('src_width'), size.width - left);
  const down = side(given.number('src_height'), size.height - top);
  const by = 2 ** Math.max(0, Math.ceil(Math.log2(Math.max(width / across, height / down) / 1.125)));
  const window = { src_left: by * left, src_top: by * top, src_width: by * across, src_height: by * down };
  return [
    ...(by > 1 ? [step('nnedi3.rpow2', { rfactor: by, cshift: 'spline36', ...given.same('nsize nns qual') })] : []),
    step('resize.Spline36', { width, height, ...window }),
  ];
}

function fineDehalo(given: Given): StandInStep[] {
  const rx = given.number('rx') ?? 2;
  const own = given.same('thmi thma thlimi thlima brightstr lowsens highsens excl edgeproc');
  const darkstr = given.number('darkstr') ?? 1;
  return [step('dehalo.fine_dehalo', { ...own, rx, ry: given.number('ry') ?? rx, darkstr })];
}

function deband(given: Given): StandInStep[] {
  // Their thresholds count in 14 bits, and ours in thousandths.
  const [threshold, grain] = [given.amount('y', 16, 100), given.amount('grainy', 16, 100)];
  return [step('placebo.Deband', { radius: given.number('range'), threshold, grain })];
}

// prettier-ignore
export const ENTRIES: readonly Entry[] = [
  { names: ['havsfunc.QTGMC', 'qtgmc.QTGMC', 'QTGMCp', 'TempGaussMC_beta2'], params: { avisynth: 'TR0 TR1 TR2 Rep0 Rep1 Rep2 EdiMode', vapoursynth: 'Preset TR0 TR1 TR2 Rep0 Rep1 Rep2 EdiMode' }, steps: qtgmc },
  { names: ['Yadif'], params: 'mode order planar opt', steps: yadif },
  { names: ['yadifmod.Yadifmod', 'Yadifmod2'], params: { avisynth: 'order field mode edeint', vapoursynth: 'edeint order field mode' }, steps: yadif },
  { names: ['tdm.TDeintMod', 'TDeint'], params: { avisynth: 'mode order field', vapoursynth: 'order field mode' }, steps: (given) => quickly(given.choice('mode', { 0: false, 1: true }) ?? false, given.number('order')) },
  { names: ['havsfunc.Bob'], params: { avisynth: 'b c', vapoursynth: 'b c tff' }, steps(given: Given): StandInStep[] {
    if (given.any('height') !== undefined) throw new UserError('height has no stand-in. Resize afterwards instead.');
    return quickly(true, orderOf(given));
  } },
  { names: ['LeakKernelBob', 'KernelBob'], params: 'order threshold', steps: (given) => quickly(true, given.number('order')) },
  { names: ['LeakKernelDeint', 'KernelDeint'], params: 'order threshold', steps: (given) => quickly(false, given.number('order')) },
  { names: ['Telecide'], steps: (given) => [step('tivtc.TFM', given.same('order'))] },
  { names: ['Decimate'], params: 'cycle', steps: (given) => [step('tivtc.TDecimate', given.same('cycle'))] },
  { names: ['havsfunc.srestore'], params: 'frate omode speed mode thresh dclip', steps: srestore },

  { names: ['havsfunc.SMDegrain', 'smdegrain.SMDegrain'], params: 'tr thSAD thSADC RefineMotion contrasharp CClip interlaced', steps: degrain },
  { names: ['vsdenoise.mc_degrain', 'havsfunc.TemporalDegrain', 'G41Fun.TemporalDegrain2'], steps: degrain },
  { names: ['havsfunc.MCTemporalDenoise', 'MCTD'], params: 'radius', steps: (given) => denoise(given.choice('settings', { 'very low': 0.5, low: 0.75, medium: 1, high: 1.5, 'very high': 2 }) ?? 0.75) },
  { names: ['knlm.KNLMeansCL', 'havsfunc.KNLMeansCL', 'nlm_ispc.NLMeans', 'nlm_cuda.NLMeans'], params: 'd a s h channels', steps: nlMeans },
  { names: ['vsdenoise.nl_means'], params: 'h tr', steps: (given) => denoise(given.amount('h', 1.2), given.any('planes')) },
  { names: ['dfttest.DFTTest', 'dfttest2.DFTTest', 'neo_dfttest.DFTTest', 'neo_dfttest'], params: { avisynth: 'Y U V ftype sigma', vapoursynth: 'ftype sigma' }, steps: dftTest },
  { names: ['fft3dfilter.FFT3DFilter', 'neo_fft3d.FFT3D', 'neo_fft3d', 'FFT3DGPU'], params: { avisynth: 'sigma beta plane', vapoursynth: 'sigma beta planes' }, steps: fft3d },
  { names: ['hqdn3d.Hqdn3d'], params: { avisynth: 'ls cs lt ct', vapoursynth: 'ls' }, steps: (given) => denoise(given.amount('ls', 4) ?? given.amount('lum_spac', 4)) },
  { names: ['ttmpsm.TTempSmooth', 'flux.SmoothT', 'flux.SmoothST', 'FluxSmoothT', 'FluxSmoothST', 'dgm.DegrainMedian', 'Convolution3D', 'havsfunc.STPresso'], steps: (given) => denoise(0.5, given.any('planes')) },
  { names: ['cnr2.Cnr2', 'ccd.CCD'], steps: () => denoise(undefined, [1, 2]) },
  { names: ['mvsfunc.BM3D', 'vsdenoise.bm3d'], params: 'sigma', steps: (given) => [step('bm3d.Denoise', { sigma: given.number('sigma'), profile: given.any('profile1') })] },
  { names: ['havsfunc.Deblock_QED', 'vsdenoise.deblock_qed'], params: 'quant1 quant2', steps: (given) => [step('reweave.Deblock', { amount: given.amount('quant1', 24) })] },
  { names: ['deblock.Deblock'], params: 'quant', steps: (given) => [step('reweave.Deblock', { amount: given.amount('quant', 25) })] },

  { names: ['havsfunc.Stab', 'Stab2', 'Stab3'], steps: () => [step('reweave.Stabilise', { radius: 3, max_zoom: 3 })] },
  { names: ['DeSpot', 'RemoveDirt', 'RemoveDirtMC', 'RemoveSpots', 'RemoveSpotsMC', 'lostfunc.DeSpot', 'SpotLess.SpotLess'], steps: () => [step('reweave.RemoveDirt', { scratches: false })] },
  { names: ['descratch.DeScratch'], steps: only('reweave.RemoveDirt') },
  { names: ['havsfunc.LUTDeCrawl', 'havsfunc.LUTDeRainbow', 'bifrost.Bifrost', 'dotkill.DotKillS', 'tcomb.TComb', 'Checkmate', 'DeCross'], steps: only('reweave.FixComposite') },
  { names: ['DePulse'], steps: only('reweave.FixDropouts') },
  { names: ['DeFlicker', 'rdfl.ReduceFlicker'], steps: only('reweave.Deflicker') },
  { names: ['ChromaShift'], params: 'C U V L', steps: (given) => moveChroma(0 - (given.number('C') ?? 0), 0 - (given.number('L') ?? 0)) },
  { names: ['ChromaShiftSP'], params: 'X Y', steps: (given) => moveChroma(given.number('X'), given.number('Y')) },
  { names: ['havsfunc.FixChromaBleedingMod', 'FixChromaBleeding'], steps: only('reweave.AlignChroma') },

  { names: ['havsfunc.LSFmod'], params: 'strength', steps: (given) => sharpen(given.amount('strength', 100, 3)) },
  { names: ['LimitedSharpenFaster'], steps: (given) => sharpen(given.amount('strength', 150, 3)) },
  { names: ['msmoosh.MSharpen', 'finesharp.FineSharp', 'SeeSaw'], steps: () => sharpen() },
  { names: ['havsfunc.FineDehalo'], params: 'rx ry thmi thma thlimi thlima darkstr brightstr', steps: fineDehalo },
  { names: ['vsdehalo.fine_dehalo'], params: 'rx ry darkstr brightstr', steps: (given) => [step('dehalo.fine_dehalo', given.same('rx ry darkstr brightstr lowsens highsens thmi thma thlimi thlima planes'))] },
  { names: ['havsfunc.DeHalo_alpha', 'vsdehalo.dehalo_alpha'], params: 'rx ry darkstr brightstr lowsens highsens ss', steps: (given) => [step('dehalo.dehalo_alpha', given.same('rx ry darkstr brightstr lowsens highsens ss planes'))] },
  { names: ['havsfunc.YAHR', 'havsfunc.HQDeringmod', 'havsfunc.EdgeCleaner', 'BlindDeHalo3'], steps: only('dehalo.fine_dehalo') },
  { names: ['havsfunc.santiag', 'havsfunc.daa', 'vsaa.based_aa', 'vsTAAmbk.TAAmbk'], steps: () => [step('aa.HiAA', { aa: 'nnedi3' })] },
  { names: ['nnedi3_resample.nnedi3_resample', 'nnedi3_resize16'], params: 'target_width target_height src_left src_top src_width src_height', steps: nnedi3Resample },

  { names: ['f3kdb.Deband', 'neo_f3kdb.Deband', 'f3kdb', 'neo_f3kdb', 'flash3kyuu_deband'], params: 'range y cb cr grainy grainc', steps: deband },
  { names: ['muvsfunc.GradFun3', 'GradFun2DB', 'GradFun2DBmod', 'vsdeband.f3k_deband'], steps: only('placebo.Deband') },
  { names: ['havsfunc.GrainFactory3'], params: 'g1str', steps: (given) => [step('reweave.AddGrain', { strength: given.amount('g1str', 7 / 3, 12) })] },
  { names: ['mvsfunc.Depth'], params: 'depth', steps: (given) => [step('vsutil.depth', { bitdepth: given.number('depth'), sample_type: given.number('sample') })] },
];

/** Families of plugins whose names say nothing that our steps' keywords do. */
export const LIKENESSES: readonly (readonly [pattern: RegExp, filter: string])[] = [
  [/^(mv\.|mvsf\.|m(super|analyse|compensate|degrain))/, 'reweave.Degrain'],
  [/deint|bob/, 'reweave.Deinterlace'],
  [/depan|stab/, 'reweave.Stabilise'],
  [/halo|dering/, 'dehalo.fine_dehalo'],
  [/sharp/, 'reweave.Sharpen'],
  [/nois|smooth|soften|nlm|clean/, 'reweave.Denoise'],
  [/esrgan|waifu|cugan|superres/, 'nnedi3.rpow2'],
  [/resize|resampl|^fmtc\./, 'resize.Spline36'],
  [/coloryuv|rgbadjust|smoothlevels/, 'reweave.Colour'],
  [/autolevel|autoadjust|autowhite|hdragc/, 'reweave.FixCast'],
];
