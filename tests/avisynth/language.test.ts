import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { COLOURS } from '../../src/dialects/avisynth/colours.ts';
import { EDITING } from '../../src/dialects/avisynth/editing.ts';
import { PICTURES } from '../../src/dialects/avisynth/pictures.ts';
import { PLUGINS } from '../../src/dialects/avisynth/plugins.ts';
import { SOUND_FUNCTIONS } from '../../src/dialects/avisynth/sources.ts';
import { rational } from '../../src/engine/rational.ts';
import { STAND_IN_NAMES } from '../../src/filters/stand-ins/stand-ins.ts';
import { isUserError } from '../../src/platform/errors.ts';
import { noiseClip, shapeOf } from '../support/clips.ts';
import { scriptsOver } from './support.ts';

const shape = shapeOf('YUV420P8', 64, 48);
const [tape, other] = [1, 2].map((seed) => noiseClip(shape, 100, seed, { fieldOrder: 'tff' }));
const d2v = (operation: number) =>
  `DGIndexProjectFile16\r\n1\r\nE:\\DVD\\film.vob\r\n\r\nStream_Type=1\r\nClipping=0,0,4,4\r\nField_Operation=${operation}\r\n`;
const { translate, clipOf } = scriptsOver(
  {
    'tape.avi': tape,
    'été.avi': tape,
    'b.avi': other,
    'film.vob': other,
    'pal.avi': noiseClip(shape, 10, 1, { sar: rational(16, 15) }),
    'plain.avi': noiseClip(shape, 10),
    'small.avi': noiseClip(shapeOf('YUV420P8', 32, 24), 10),
  },
  {
    'dub.wav': '',
    'ovr.txt': '2 c\n',
    'film.d2v': d2v(0),
    'forced.d2v': d2v(1),
    'film.dgi': 'DGMPGIndexFileNV16 DGIndexNV 2053\nC:\\DG\\\n\nE:\\DVD\\film.vob 123456\n\nDEVICE 0\nCLIP 0 0 0 0\n',
  },
);
const recipeOf = async (script: string) => (await translate(script, 'tape.avi')).project.recipe;
const filtersOf = async (script: string) => (await recipeOf(script)).steps?.map(({ filter }) => filter).join(' ');

describe('the language', () => {
  const cropped = { version: 2, trims: [[10, 19]], steps: [{ filter: 'std.Crop', args: { left: 8, right: 4 } }] };

  it.each([
    'AVISource("C:\\tapes #1\\tape.avi")\nTrim(10,19)\nCrop(8,0,-4,0)',
    'avisource("tape.avi", true, "YUY2").CROP(8, 0, 52, 48).trim(10, -10)',
    'AviSource("tape.avi") Trim(10, length=10) Crop(left=8, top=0, width=-4, height=-0) # on one line',
    'dir = "D:\\"\nv = FFVideoSource(dir + """tape.avi""")\nv = Trim(v, 10, end=19)\nreturn v.Crop(8, 0, v.Width - 12, Height(v))\nInvert',
    'c = LWLibavVideoSource(source="tape.avi") \\\n  .Trim(5, 0) # a comment\n  \\ .Trim(5, 14)\nc\nCrop(width/8, 0, -(9/2), 0)',
    '/* Invert\n*/ DirectShowSource("tape.avi") [* a [* nested *] Invert *]\nglobal X = $8\nCrop(x, 0, -Round(3.5), 0)\nTrim(10,19)\n__END__\n"',
    'FFMS2("tape.avi")\nwide = last.width > 60 && !false\nwide ? Crop(8,0,-4,0) : Invert\nTrim(Int(FrameRate * 0.4), FrameCount / 5 - 1)',
    'LoadPlugin("x.dll")\nSetFilterMTMode("DEFAULT", MT_MULTI_INSTANCE)\nAVISource("tape.avi")\nCrop(8,0,-4,0).Trim(10,19)\nPrefetch(4)',
  ])('reads %j', async (script) => {
    expect((await translate(script)).project).toEqual({ inputs: ['tape.avi'], recipe: cropped });
  });

  it.each(['utf8', 'latin1', 'utf16le'] as const)('reads a script that Windows saved in %s', async (encoding) => {
    const script = `${encoding === 'latin1' ? '' : '\ufeff'}# La vidéo de l'été\r\nAVISource("été.avi")\r\n`;
    expect((await translate(Buffer.from(script, encoding))).project.inputs).toEqual(['été.avi']);
  });

  it('names every line that it cannot translate, before it looks for a file', async () => {
    const script =
      'AVISource("lost.avi")\nSubtitle("x")\nfunction f(clip c)\n{\n  c.Foo\n}\nTrim(1,2) \\\n .MDegrain2(a)\nCrop(1,';
    await expect(translate(script)).rejects.toThrow(
      [
        'a.avs, line 2: "Subtitle("x")" cannot be translated. We have no Subtitle.',
        'a.avs, line 3: "function f(clip c)" cannot be translated. Only a linear script opens as steps, and "function" starts a block.',
        'a.avs, line 8: ".MDegrain2(a)" cannot be translated. We have no MDegrain2. Our nearest step is "Remove noise along the motion" (reweave.Degrain).',
        'a.avs, line 9: "Crop(1," cannot be translated. It ends where a value belongs.',
      ].join('\n'),
    );
  });

  it.each([
    ['Crpo(0,0,0,0)', 'did you mean "Crop"?'],
    ['Crop(1,0,0,0)', 'left must be a multiple of 2'],
    ['Crop(0,0,100,0)', 'beyond the picture, which is 64x48'],
    ['Crop(0,0)', 'Crop needs width'],
    ['Tweak(sat=1.2, startHue=30)', 'nothing for the argument "startHue" of Tweak.'],
    ['Tweak(0, hue=1)', 'hue is given twice'],
    ['TFM(mdoe=1)', 'did you mean "mode"?'],
    ['Trim(100,0)', "after the clip's last frame, which is 99"],
    ['x = 1/0', 'divides by zero'],
    ['Import("cuts.avs")', 'Put the lines of cuts.avs in its place'],
    ['Import("cuts.avs)', 'quotation mark is not closed'],
    ['Trim(0,9).DelayAudio(1) ++ Trim(10,19)', 'treated in different ways'],
    ['AudioDub(Trim(5,9), WAVSource("dub.wav"))', 'Put AudioDub before the cuts'],
    ['AVISource("tape.avi", fpsnum=30)', 'another frame rate'],
  ])('refuses %s', async (line, reason) => {
    const message = await recipeOf(`\n${line}`).then(String, (error: Error) => error.message);
    expect(message).toContain(`a.avs, line 2: "${line}" cannot be translated.`);
    expect(message).toContain(reason);
  });

  it('tells of all that had no effect', async () => {
    const script = 'LoadPlugin("a.dll")\nQTGMC(Preset="Faster", Sharpness=0.5)\nLevels(0,1,255,0,255,dither=true)';
    expect((await translate(script, 'tape.avi')).notices).toEqual([
      'a.avs, line 2: QTGMC is replaced by "Deinterlace" (reweave.Deinterlace), so the pixels differ. These arguments had no effect: Sharpness.',
      'a.avs, line 3: In Levels, dither had no effect.',
      'a.avs: nothing needs doing for LoadPlugin.',
    ]);
  });

  it('gives a recipe that builds, or else a clear error, for any text', async () => {
    const names = [
      ...Object.keys({ ...EDITING, ...PICTURES, ...COLOURS, ...PLUGINS, ...SOUND_FUNCTIONS }),
      'QTGMC',
      'Yadif',
      'Min',
    ];
    const stoodIn = STAND_IN_NAMES.map((name) => name.replace(/.*\./, '')).filter((name) => name !== 'srestore');
    const value = fc.oneof(
      { weight: 6, arbitrary: fc.constantFrom('0', '1', '2', '4', '8', '32', '-4') },
      fc.constantFrom('0.5', '-1', 'true', '"x"', '""', 'last', 'width', '99999999999', '[1,2]', 'x', 'height=2'),
    );
    const call = fc
      .tuple(fc.constantFrom(...names, ...names, ...stoodIn), fc.array(value, { maxLength: 5 }))
      .map(([name, args]) => `${name}(${args.join()})`);
    const joint = fc.constantFrom('\n', '\n', '.', '.', '++', '\nx=', ' \\\n', ' ? ', '"', '(', '[*', '-', '\nreturn ');
    const scripts = fc
      .tuple(call, fc.array(fc.tuple(joint, call), { maxLength: 2 }))
      .map((parts) => parts.flat(2).join(''));
    let built = 0;
    await fc.assert(
      fc.asyncProperty(fc.oneof({ weight: 9, arbitrary: scripts }, fc.string()), async (script) => {
        const refusal = await translate(script, 'tape.avi').then(
          () => undefined,
          (error: unknown) => error,
        );
        if (refusal && !isUserError(refusal)) throw refusal;
        if (refusal) expect(String(refusal)).toContain('a.avs');
        else built += Math.sign((await clipOf(script, 'tape.avi')).numFrames);
      }),
      { numRuns: 1000 },
    );
    expect(built).toBeGreaterThan(30);
  });

  it.each([
    ['('.repeat(5000), 'nested too deeply'],
    ['last ++ last\n'.repeat(40), 'at most 10000 ranges'],
    ['Invert\n'.repeat(5000), 'at most 200 steps'],
    [`s = "ab"\n${'s = s + s\n'.repeat(40)}`, 'too long'],
  ])('stops a script that grows without bounds (%#)', (script, reason) =>
    expect(recipeOf(script)).rejects.toThrow(reason),
  );
});

describe('cuts', () => {
  it("become the project's own where no pixel depends on their place", async () => {
    const recipe = await recipeOf('AssumeBFF.Crop(8,0,0,0)\nTrim(50,500) + Trim(0,-1) ++ Trim(10,19)\nQTGMC()');
    expect(recipe.trims?.join(' ')).toBe('50,99 0,0 10,19');
    expect(recipe.steps?.map(({ filter }) => filter)).toEqual(['std.SetFieldBased', 'std.Crop', 'reweave.Deinterlace']);
  });

  it('stay in their place after a change of rate, or where the parts differ', async () => {
    expect(await filtersOf('QTGMC()\nTrim(1,4) ++ Trim(151,0)')).toBe(
      'reweave.Deinterlace std.Trim std.Trim std.Splice',
    );
    expect(await filtersOf('Trim(0,9).Invert ++ Trim(10,0)')).toBe('std.Trim std.Invert std.Trim std.Splice');
  });

  it('are shared by branches, which name their clips', async () => {
    const script = 'Trim(0,9)\nStackVertical(Invert, ColorYUV(off_y=5))';
    expect((await recipeOf(script)).trims).toEqual([[0, 9]]);
    expect(await clipOf(script, 'tape.avi')).toMatchObject({ height: 96, numFrames: 10 });
  });

  it('count through joined files', async () => {
    const { project } = await translate(
      'a = AVISource("tape.avi")\nb = AVISource("b.avi")\nb.Trim(5,0) ++ a.Trim(0,9)',
    );
    expect(project).toMatchObject({ inputs: ['b.avi'], recipe: { append: ['tape.avi'] } });
    expect(project.recipe.trims?.join(' ')).toBe('5,99 100,109');
    expect((await translate('AVISource("tape.avi", "b.avi")')).project.recipe).toEqual({
      version: 2,
      append: ['b.avi'],
    });
    await expect(translate('AVISource("tape.avi") + AVISource("small.avi").PointResize(64,48)')).rejects.toThrow(
      'one kind of picture',
    );
  });
});

describe('sources and sound', () => {
  it("finds an index's video, and follows its settings", async () => {
    const steps = [{ filter: 'std.Crop', args: { left: 0, right: 0, top: 4, bottom: 4 } }];
    const source = { applyPulldown: true };
    const projectOf = async (script: string) => (await translate(script)).project;
    expect(await projectOf('MPEG2Source("film.d2v")')).toEqual({
      inputs: ['film.vob'],
      recipe: { version: 2, source, steps },
    });
    expect((await projectOf('MPEG2Source("forced.d2v", cpu=0)')).recipe).toEqual({ version: 2, steps });
    expect(await projectOf('DGSource("film.dgi")')).toEqual({ inputs: ['film.vob'], recipe: { version: 2, source } });
    await expect(translate('DGSource("D:\\lost.dgi")')).rejects.toThrow('a.avs needs D:\\lost.dgi');
  });

  it('takes the given video for the one that the script names, and for its sound', async () => {
    const { project } = await translate('a = FFAudioSource("x.mkv")\nAudioDub(FFVideoSource("X.mkv"), a)', 'b.avi');
    expect(project).toEqual({ inputs: ['b.avi'], recipe: { version: 2 } });
    await expect(translate('Invert')).rejects.toThrow('opens no video');
  });

  it('dubs, delays and removes sound', async () => {
    expect((await recipeOf('AudioDub(WAVSource("dub.wav").DelayAudio(-0.12)).AmplifydB(3).Trim(1,9)')).tracks).toEqual([
      { from: { file: 'dub.wav', type: 'audio' }, delay: -120, steps: [{ filter: 'sound.Gain', args: { gain: 3 } }] },
      { from: { type: 'subtitles', others: true } },
    ]);
    expect((await recipeOf('KillAudio')).keep).toEqual({ audio: false });
    expect(await recipeOf('Trim(1,9)\nwith = last\nKillAudio.AudioDub(with)')).toEqual({ version: 2, trims: [[1, 9]] });
  });
});

describe('plugins', () => {
  it.each([
    [
      'TFM(1, pp=0, MI=60, ovr="C:\\x\\ovr.txt", output="D:\\m.txt", input="")',
      { order: 1, PP: 0, MI: 60, ovr: 'ovr.txt', output: 'm.txt' },
    ],
    ['TDecimate(1, cycle=6)', { mode: 1, cycle: 6 }],
    ['nnedi3(U=false, V=false)', { field: -1, planes: [0] }],
    ['nnedi3ocl(dh=true, dw=1)', { field: 1, dh: true, dw: 1 }],
    [
      'nnedi3x_rpow2(2, cshift="Spline36Resize", fwidth=width*2, fheight=96)',
      { rfactor: 2, cshift: 'Spline36Resize', fwidth: 128, fheight: 96 },
    ],
    [
      'eedi3_resize(128, 96, kernel_d="Spline16", output="YV24")',
      { target_width: 128, target_height: 96, kernel_d: 'Spline16', output: 'YUV444P8' },
    ],
    ['HiAA(aa="nnedi3", lsb=true, sharp=true)', { aa: 'nnedi3', sharp: true }],
    ['maa2(chroma=true, aa=30)', { chroma: true, aa: 30 }],
    ['aWarpSharp2(depth=8, chroma=2)', { depth: 8, planes: [0] }],
    ['FillMargins(2, 4, 0, 0)', { left: 2, top: 4, right: 0, bottom: 0, mode: 'fillmargins' }],
    ['libplacebo_Deband(2, 5.0, planes=[3, 2, 2])', { iterations: 2, threshold: 5, planes: [3, 2, 2] }],
    ['libplacebo_Resample(32, 24, "ewa_lanczos")', { width: 32, height: 24, filter: 'ewa_lanczos' }],
    ['Repair(RemoveGrain(17), last, 1, -1)', { repairclip: 'source', mode: [1, 0, 0] }],
  ])('takes %s', async (script, args) => {
    expect((await recipeOf(script)).steps?.at(-1)?.args).toEqual(args);
    await clipOf(script, 'tape.avi');
  });

  it('takes an unflagged video for bottom field first, as AviSynth does, and says so', async () => {
    const { project, notices } = await translate('Yadif(1)', 'plain.avi');
    expect(project.recipe.steps?.[0]).toEqual({ filter: 'std.SetFieldBased', args: { value: 1 } });
    expect(notices[1]).toContain('add AssumeTFF()');
  });

  it('gives square pixels where a script changes the proportions', async () => {
    expect((await clipOf('Spline36Resize(48, 48)', 'plain.avi')).props.sar).toEqual({ num: 1, den: 1 });
    expect((await clipOf('Spline36Resize(68, 48)', 'pal.avi')).props.sar).toEqual({ num: 1, den: 1 });
    expect((await clipOf('Spline36Resize(64, 48, 0, 0, -1, 0)', 'pal.avi')).props.sar).toEqual({ num: 21, den: 20 });
  });
});
