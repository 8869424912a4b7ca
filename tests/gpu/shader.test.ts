// All of placebo.Shader that needs no GPU. tests/e2e/shader.spec.ts runs shaders on one.
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { halfBits, halfValue } from '../../src/engine/half.ts';
import { shader } from '../../src/filters/placebo/shader/shader.ts';
import { readShader } from '../../src/filters/placebo/shader/source.ts';
import { planStops, type Request } from '../../src/filters/placebo/shader/stops.ts';
import { suggestArguments } from '../../src/filters/placebo/shader/suggest.ts';
import { parseExpression } from '../../src/gpu/shader/expression.ts';
import { HOOK_POINTS, parseShader } from '../../src/gpu/shader/parse.ts';
import { parseChoices } from '../../src/gpu/shader/settings.ts';
import { translate } from '../../src/gpu/shader/translate.ts';
import { isUserError } from '../../src/platform/errors.ts';
import { noiseClip, shapeOf } from '../support/clips.ts';

const engine = new Engine({ threads: 1 });
afterAll(() => engine[Symbol.dispose]());

const KEEP = 'vec4 hook() { return HOOKED_texOff(0); }';
const pass = (point: string, ...directives: string[]) =>
  [`HOOK ${point}`, 'BIND HOOKED', ...directives].map((each) => `//!${each}\n`).join('') + `${KEEP}\n`;
const DOUBLE = ['WIDTH HOOKED.w 2 *', 'HEIGHT HOOKED.h 2 *'];
const clipOf = (format = 'YUV420P8') => noiseClip(shapeOf(format, 20, 10), 1);
const fileOf = (text: string, encoding: BufferEncoding = 'utf8') => ({
  name: 'a.glsl',
  bytes: Buffer.from(text, encoding),
});

function plan(text: string, changes: Partial<Request> = {}, format?: string) {
  const clip = clipOf(format);
  const transfer = { encode: Math.sqrt, decode: (x: number) => x * x };
  const request = {
    target: clip,
    location: 'left',
    linearize: true,
    sigmoidize: true,
    transfer,
    chosen: new Map(),
  } as const;
  return planStops(clip, parseShader('a.glsl', text), { ...request, ...changes });
}

const drawsOf = (...args: Parameters<typeof plan>) => [...plan(...args).stops.values()].flatMap(({ draws }) => draws);

const SETTINGS = `A remark before the first block.
//!PARAM gain
//!DESC How much
//!TYPE DYNAMIC float
//!MINIMUM 0
//!MAXIMUM 2
0.5 // a comment

//!PARAM mode
//!TYPE ENUM DEFINE
soft
hard

//!TEXTURE table
//!SIZE 2
//!FORMAT rgb16hf
003c00c0 0038
000000000100

//!HOOK LUMA
#define AXIS 0 // differs
#define STRENGTH 1 // Higher is sharper.
//!HOOK LUMA
#define AXIS 1
#define NAME vec2(1.0)
`;

describe('reading', () => {
  test('finds settings and tables', () => {
    const { settings, lookups } = parseShader('a.glsl', SETTINGS);
    expect(settings).toMatchObject([
      { name: 'gain', description: 'How much', type: 'float', kept: 'uniform', initial: 0.5, min: 0, max: 2 },
      { name: 'mode', kept: 'constant', initial: 0, choices: ['soft', 'hard'] },
      { name: 'AXIS', kept: 'macro', description: '' },
      { name: 'STRENGTH', kept: 'macro', initial: 1, description: 'Higher is sharper.' },
    ]);
    expect([...lookups.get('table')!.samples]).toEqual([1, -2, 0.5, 1, 0, 0, 2 ** -24, 1]);
    expect([...parseChoices('gain = 2,mode=hard STRENGTH=.5', settings).values()]).toEqual([2, 1, 0.5]);
    expect(() => parseChoices('gain=3', settings)).toThrow('gain must be a number from 0 to 2, got "3".');
    expect(() => parseChoices('mode=2', settings)).toThrow('mode must be one of soft, hard, got "2".');
    expect(() => parseChoices('gian=1', settings)).toThrow('which the shader does not have; did you mean "gain"?');
  });

  test('gives the same however the file was saved', () => {
    const windows = `\ufeff${SETTINGS.replaceAll('\n', ' \r\n')}`;
    const { settings, lookups } = parseShader('a.glsl', SETTINGS);
    for (const encoding of ['utf8', 'utf16le'] as const) {
      expect(readShader({ shader: fileOf(windows, encoding) })).toMatchObject({ settings, lookups });
    }
  });

  test.each([
    ['void main() {}', 'a.glsl is not an mpv shader'],
    [`\n${pass('LUMMA')}`, 'line 2: there is no hook point "LUMMA"; did you mean "LUMA"?'],
    [pass('LUMA', 'WIDHT 2'), 'line 3: this block has no directive "WIDHT"; did you mean "WIDTH"?'],
    [pass('LUMA', 'WIDTH HOOKED.w * 2'), 'line 3: "*" must come after its values'],
    [pass('LUMA', 'WHEN 1 2'), 'line 3: WHEN must come to one value, but it comes to 2.'],
    [pass('LUMA', 'WHEN power 0 >'), 'line 3: "power" is not a number, a size or a parameter.'],
    [pass('LUMA', 'WIDTH 1 0 /'), 'line 3: WIDTH divides by zero.'],
    [pass('LUMA', 'WIDTH 99999'), 'line 1: this pass would be 99999x10'],
    [pass('OUTPUT', 'WIDTH 9'), 'line 1: this pass changes the size of OUTPUT.'],
    [pass('LUMA', 'OFFSET 1'), 'line 3: OFFSET takes two numbers or ALIGN, got "1".'],
    [pass('LUMA', 'COMPONENTS 5'), 'line 3: COMPONENTS takes 1 or 2 or 3 or 4'],
    [pass('LUMA', 'COMPUTE 8 0'), 'line 3: COMPUTE takes two or four whole numbers'],
    [`${pass('LUMA')}//!BIND LUMA\n`, 'line 4: this pass needs a HOOK'],
    [`${pass('LUMA')}//!BUFFER state\n`, 'line 4: BUFFER is not supported'],
    [`${pass('LUMA')}//!PARAM a\n//!TYPE int\n0.5`, 'line 6: the default of a must be a whole number, got "0.5".'],
    [
      `${pass('LUMA')}//!TEXTURE t\n//!SIZE 2 2\n//!FORMAT r16\n0000`,
      'line 7: the texture t needs 8 bytes, but has 2.',
    ],
    [`${pass('LUMA')}//!TEXTURE t\n//!SIZE 2\n//!FORMAT r8\n00\n0g`, 'line 8: "g" is not a hexadecimal digit.'],
    [SETTINGS + SETTINGS, 'the name gain is already in use.'],
  ])('names the line of a mistake: %#', (text, message) => {
    expect(() => shader({ clip: clipOf(), shader: fileOf(text) })).toThrow(message);
  });

  test('meets damage with a UserError or not at all', () => {
    const whole = SETTINGS + pass('CHROMA', ...DOUBLE, 'WHEN gain mode hard = +', 'OFFSET ALIGN', 'COMPUTE 8 8');
    const scraps = fc.constantFrom('', '\n', ' ', '//!', '0', '-1', '1e99', 'constructor', '\u2028');
    fc.assert(
      fc.property(fc.nat(whole.length), fc.nat(12), scraps, (at, length, scrap) => {
        try {
          drawsOf(whole.slice(0, at) + scrap + whole.slice(at + length));
        } catch (error) {
          if (!isUserError(error)) throw error;
        }
      }),
      { numRuns: 500 },
    );
  });

  test('half floats survive the round trip', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 0x7bff }), (bits) => halfBits(-halfValue(bits)) === (bits | 0x8000)),
    );
  });
});

test.each([
  ['A.w A.height - 4 % 3 *', 6],
  ['A.width A.h / 1.2 >', 0],
  ['A.w 3 < ! size 2.0000001 = +', 2],
  ['B.w 1 +', undefined],
])('%s comes to %s', (text, value) => {
  const expression = parseExpression({ file: '', line: 1, name: 'WHEN', words: text.split(' ') }, ['size']);
  const sizeOf = (name: string) => (name === 'A' ? { width: 36, height: 30 } : undefined);
  expect(expression({ sizeOf, values: new Map([['size', 2]]) })).toBe(value);
});

describe('planning', () => {
  const [larger, smaller] = [{ target: { width: 40, height: 20 } }, { target: { width: 10, height: 6 } }];
  const AFTER = 'PREKERNEL POSTKERNEL SCALED OUTPUT';
  const everywhere = HOOK_POINTS.map((point) => pass(point)).join('');

  test.each([
    [pass('MAIN'), {}, 'YUV420P8', `LUMA CHROMA CHROMA_SCALED NATIVE MAIN ${AFTER}`],
    [pass('MAIN'), larger, 'RGB24', `RGB NATIVE MAIN LINEAR SIGMOID ${AFTER}`],
    [pass('MAIN'), smaller, 'GRAY8', `LUMA NATIVE MAIN LINEAR ${AFTER}`],
    [pass('LUMA', ...DOUBLE), larger, 'GRAY8', `LUMA NATIVE MAIN ${AFTER}`],
    [everywhere, {}, 'GRAY8', `LUMA NATIVE MAIN LINEAR SIGMOID ${AFTER}`],
    [everywhere, { sigmoidize: false }, 'GRAY8', `LUMA NATIVE MAIN LINEAR ${AFTER}`],
    [everywhere, { linearize: false }, 'GRAY8', `LUMA NATIVE MAIN ${AFTER}`],
  ])('passes the hook points that a player would: %#', (text, request, format, points) => {
    expect([...plan(text, request, format).stops.keys()].join(' ')).toBe(points);
  });

  test('adds offsets up, and scales them with the picture', () => {
    const { stops } = plan(
      pass('LUMA', 'OFFSET 1 0') + pass('LUMA', ...DOUBLE, 'OFFSET -0.5 -0.5') + pass('CHROMA', ...DOUBLE),
    );
    expect(stops.get('MAIN')!.given.window).toEqual({ left: 1.5, top: -0.5, width: 40, height: 20 });
    expect(stops.get('CHROMA')!.result.window).toMatchObject({ left: 0.5, width: 20 });
  });

  test('leaves out a pass whose texture is missing', () => {
    const text =
      pass('LUMA', 'SAVE A', 'WHEN 0') + pass('LUMA', 'BIND A') + pass('LUMA', 'WIDTH A.w') + pass('LUMA', 'BIND MAIN');
    expect(drawsOf(text)).toEqual([]);
  });

  test.each([
    [pass('MAIN'), { format: 'YUV420P8' }],
    [pass('LUMA', 'WHEN OUTPUT.w LUMA.w / 1.3 >'), { scale: 2, format: 'YUV420P8' }],
    [pass('LUMA', ...DOUBLE), { scale: 2, format: 'YUV420P8' }],
    [pass('POSTKERNEL', 'WHEN NATIVE_CROPPED.h POSTKERNEL.h >'), { scale: 0.5, format: 'YUV420P8' }],
    [pass('CHROMA', 'WIDTH LUMA.w', 'HEIGHT LUMA.h'), {}],
  ])('suggests the arguments with which a shader runs: %#', (text, args) => {
    expect(suggestArguments(clipOf(), parseShader('a.glsl', text))).toEqual(args);
  });
});

describe('translation', () => {
  async function translated(body: string, ...directives: string[]) {
    const [{ glsl, groups, place }] = drawsOf(`// One\n${pass('LUMA', ...directives).replace(KEEP, body)}`);
    return translate(glsl, groups ? 'compute' : 'fragment', place);
  }

  test.each([
    ['vec4 hook() {\n\n  return colour;\n}', 'a.glsl, line 6: "colour": undeclared identifier.'],
    ['/* é\n*/ vec4 hook() {\n  float a = 1.0\n  return vec4(a);\n}', 'a.glsl, line 7: syntax error.'],
    ['vec4 hook() {\n  return vec4(0.0);\n\n', 'a.glsl, line 5: syntax error.'],
    [
      'vec4 hook() {\n  return CHROMA_texOff(0);\n}',
      'a.glsl, line 5: "CHROMA_texOff": no matching overloaded function found.',
    ],
    ['vec4 main2() { return vec4(0.0); }', 'a.glsl, line 2: this pass must define vec4 hook().'],
    ['void hook() {}', 'a.glsl, line 2: this pass must define vec4 hook().'],
    ['#error Set a mode first', 'a.glsl, line 4: "#error": Set a mode first.'],
  ])("points at the user's own line: %#", async (body, message) => {
    await expect(translated(body)).rejects.toThrow(message);
  });

  test('does 16-bit arithmetic in 32 bits', async () => {
    const body = `#extension GL_EXT_shader_explicit_arithmetic_types_float16 : require
      void hook() { imageStore(out_image, ivec2(0), f16mat4(0.5hf) * f16vec4(HOOKED_texOff(0))); }`;
    expect(await translated(body, 'COMPUTE 16 8 4 2')).toMatch(/^(?![^]*f16)[^]*@workgroup_size\(4, 2, 1\)/);
  });
});

test('has the size and format asked for, and keeps the shape of the picture', () => {
  const base = { clip: clipOf(), shader_s: pass('LUMA') };
  expect(shader({ ...base, scale: 2 })).toMatchObject({ width: 40, height: 20, format: { name: 'YUV444P16' } });
  expect(shader({ ...base, width: 30, format: 'YUV420P10' })).toMatchObject({
    height: 10,
    format: { name: 'YUV420P10' },
    props: { sar: { num: 2, den: 3 } },
  });
});

test('says why it cannot run without WebGPU', async () => {
  await expect(shader.build({ clip: clipOf(), shader_s: pass('LUMA') }, { engine })).rejects.toThrow(
    /^Shader: this step runs only on a GPU, but the command has none/,
  );
});
