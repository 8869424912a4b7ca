// Shaders of our own, against values that are worked out here.
import { hasJudge, libplacebo } from '../placebo/judge.ts';
import { difference, noise, samplesOf, shapeOf } from '../support/clips.ts';
import { ffmpeg } from '../support/tools.ts';
import { expect, rawVideo, test } from './support/gpu.ts';
import { expectValues, grid, HEIGHT, inputOf, luma, PEAK, type Sample, shade, WIDTH } from './support/shaders.ts';

test('SAVE, BIND, WIDTH, HEIGHT, WHEN and COMPONENTS', async ({ render }) => {
  const code = `
    //!HOOK LUMA
    //!BIND HOOKED
    //!SAVE PAIR
    //!COMPONENTS 2
    vec4 hook() { return vec4(HOOKED_texOff(vec2(-1, 0)).x, LUMA_texOff(vec2(0, 2)).x, 0.7, 0.7); }

    //!HOOK LUMA
    //!BIND HOOKED
    //!WHEN OUTPUT.w LUMA.w 2 * = !
    vec4 hook() { return vec4(1.0); }

    //!HOOK LUMA
    //!BIND PAIR
    //!WIDTH PAIR.w 2 *
    //!HEIGHT OUTPUT.h
    //!WHEN OUTPUT.w LUMA.w >
    vec4 nearest(sampler2D source, vec2 at) { return texture(source, (floor(at * PAIR_size) + 0.5) * PAIR_pt); }
    vec4 hook() {
      vec4 pair = nearest(PAIR_raw, PAIR_pos) * PAIR_mul;
      return vec4(pair[int(gl_FragCoord.x) % 2] + pair.z);
    }`;
  const expected = grid(
    (x, y) => (x % 2 ? luma(x >> 1, Math.floor(y / 3) + 2) : luma((x >> 1) - 1, Math.floor(y / 3))),
    26,
    30,
  );
  expectValues(await shade(render, code, { width: 26, height: 30 }), expected);
});

test('COMPUTE, with shared memory, blocks larger than the group, and zeros beyond the edge', async ({ render }) => {
  const code = `
    //!HOOK LUMA
    //!BIND HOOKED
    //!WIDTH HOOKED.w 2 *
    //!COMPUTE 16 4 8 4
    #extension GL_EXT_shader_explicit_arithmetic_types_float16 : enable
    shared float16_t tile[4][9];
    void hook() {
      ivec2 at = ivec2(gl_GlobalInvocationID), here = ivec2(gl_LocalInvocationID);
      for (int x = here.x; x < 9; x += 8) tile[here.y][x] = texelFetch(HOOKED_raw, at + ivec2(x - here.x, 0), 0).x;
      groupMemoryBarrier();
      barrier();
      imageStore(out_image, at * ivec2(2, 1), HOOKED_tex(HOOKED_map(ivec2(2 * at.x, at.y)) + HOOKED_pt * vec2(0.25, 0.0)));
      imageStore(out_image, at * ivec2(2, 1) + ivec2(1, 0), vec4(tile[here.y][here.x] + tile[here.y][here.x + 1]) / 2.0);
    }`;
  const between: Sample = (x, y) => (luma(x, y) + (x + 1 < WIDTH ? luma(x + 1, y) : 0)) / 2;
  expectValues(
    await shade(render, code, { width: 26 }),
    grid((x, y) => (x % 2 ? between : luma)(x >> 1, y), 26),
  );
});

test('TEXTURE in one, two and three dimensions, with each filter and border', async ({ render }) => {
  const floats = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer).toString('hex');
  const code = `
    //!HOOK LUMA
    //!BIND HOOKED
    //!BIND RAMP
    //!BIND TILES
    //!BIND CUBE
    vec4 hook() {
      vec2 at = gl_FragCoord.xy;
      float ramp = texture(RAMP, 0.25 + 0.5 * HOOKED_texOff(0).x).r;
      return vec4(ramp + TILES_tex(at / 2.0).g / 4.0 + texture(CUBE, vec3(0.5, 0.5, at.x / 2.0)).b);
    }
    //!TEXTURE RAMP
    //!SIZE 2
    //!FORMAT r16f
    //!FILTER LINEAR
    ${floats(0.5, 0)}
    //!TEXTURE TILES
    //!SIZE 2 2
    //!FORMAT rg8
    //!BORDER REPEAT
    0000 0033 0066 00ff
    //!TEXTURE CUBE
    //!SIZE 1 1 2
    //!FORMAT rgb32f
    //!FILTER NEAREST
    //!BORDER MIRROR
    ${floats(9, 9, 0.1, 9, 9, 0.2)}`;
  const expected: Sample = (x, y) =>
    (1 - luma(x, y)) / 2 + [0, 0.2, 0.4, 1][(x % 2) + 2 * (y % 2)] / 4 + [0.1, 0.2, 0.2, 0.1][x % 4];
  expectValues(await shade(render, code), grid(expected));
});

test('PARAM of each type, and shader_param', async ({ render }) => {
  const code = `
    //!PARAM gain
    //!TYPE float
    0.5
    //!PARAM shift
    //!TYPE DYNAMIC int
    -1
    //!PARAM taps
    //!TYPE CONSTANT uint
    1
    //!PARAM mode
    //!TYPE ENUM DEFINE
    plain
    negative
    //!HOOK LUMA
    //!BIND HOOKED
    //!WHEN gain 0 >
    #define LIFT 0.0 // Raises black.
    vec4 hook() {
      float row[taps];
      float sum = 0.0;
      for (int i = 0; i < row.length(); i++) sum += HOOKED_texOff(vec2(shift, i)).x;
    #if mode == negative
      sum = taps - sum;
    #endif
      return vec4(gain * sum / taps + LIFT / 8);
    }`;
  expectValues(
    await shade(render, code),
    grid((x, y) => luma(x - 1, y) / 2),
  );
  expectValues(
    await shade(render, code, { shader_param: 'gain=0.25 shift=2 taps=2 mode=negative LIFT=1' }),
    grid((x, y) => (2 - luma(x + 2, y) - luma(x + 2, y + 1)) / 8 + 1 / 8),
  );
  expectValues(await shade(render, code, { shader_param: 'gain=0' }), grid(luma));
});

test('OFFSET is undone by the scaler, and ALIGN moves chroma onto luma', async ({ render }) => {
  const shape = shapeOf('YUV420P16', 12, 8);
  const code = `
    //!HOOK LUMA
    //!BIND HOOKED
    //!OFFSET 2 -1
    vec4 hook() { return HOOKED_texOff(vec2(-2, 1)); }

    //!HOOK CHROMA
    //!BIND HOOKED
    //!WIDTH LUMA.w
    //!HEIGHT LUMA.h
    //!OFFSET ALIGN
    vec4 hook() { return HOOKED_texOff(0).yxzw; }`;
  const [y0, u, v] = [inputOf(shape, 0, 12, 8), inputOf(shape, 96, 6, 4), inputOf(shape, 120, 6, 4)];
  // The first of each two columns has a chroma sample, and rows lie a quarter of the way from one to the next.
  const enlarged =
    (plane: Sample): Sample =>
    (x, y) => {
      const row = (at: number) => (plane(x >> 1, at) + plane((x + 1) >> 1, at)) / 2;
      return 0.75 * row(y >> 1) + 0.25 * row((y >> 1) + (y % 2 ? 1 : -1));
    };
  // What the offset pushed out of the texture is lost.
  const kept = (plane: Sample) => grid((x, y) => plane(Math.min(x, 9), Math.max(y, 1)), 12, 8);
  const actual = await shade(render, code, { filter: 'bilinear', linearize: false }, shape);
  expectValues(actual, [y0, enlarged(v), enlarged(u)].flatMap(kept));
});

test('every hook point sees the picture in its own form', async ({ render }) => {
  const [red, green, blue] = [0.7, 0.4, 0.2];
  const y = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  const native = [16 + 219 * y, 128 + (224 * (blue - y)) / 1.8556, 128 + (224 * (red - y)) / 1.5748].map((code) =>
    Math.round(code * 256),
  );
  const shape = shapeOf('YUV420P16', 8, 8);
  const raw = new Uint8Array(Uint16Array.from({ length: 96 }, (_, at) => native[at < 64 ? 0 : at < 80 ? 1 : 2]).buffer);
  const light = 0.001 + 0.999 * red ** 2;
  const logistic = (x: number) => 1 / (1 + Math.exp(6.5 * (0.75 - x)));
  const sigmoid = 0.75 - Math.log(1 / (logistic(0) + light * (logistic(1) - logistic(0))) - 1) / 6.5;
  const seen = {
    ...{ LUMA: native[0] / PEAK, CHROMA: native[1] / PEAK, CHROMA_SCALED: native[1] / PEAK, NATIVE: native[0] / PEAK },
    ...{
      MAINPRESUB: red,
      LINEAR: light,
      SIGMOID: sigmoid,
      PREKERNEL: sigmoid,
      POSTKERNEL: sigmoid,
      SCALED: light,
      OUTPUT: red,
    },
  };
  const points = Object.keys(seen);
  const code = `${points.map((point) => `//!HOOK ${point}\n//!BIND HOOKED\n//!SAVE AT_${point}\nvec4 hook() { return HOOKED_texOff(0); }`).join('\n')}
    //!HOOK OUTPUT
    //!BIND MAIN
    ${points.map((point) => `//!BIND AT_${point}`).join('\n')}
    vec4 hook() {
      vec4 main = MAIN_texOff(0);
      float seen[] = { ${points.map((point) => `AT_${point}_texOff(0).x`)}, linearize(main).r, delinearize(linearize(main)).g };
      return vec4(seen[int(gl_FragCoord.x)]);
    }`;
  const actual = await shade(render, code, { width: 13, matrix: 2, trc: 5 }, shape, raw);
  expectValues(
    actual.slice(0, 13),
    [...Object.values(seen), light, green].map((grey) => ((16 + 219 * grey) * 256) / PEAK),
    2,
  );
});

test('RGB, and what a player supplies: sizes, frame, time, chance, gathers and derivatives', async ({ render }) => {
  const shape = shapeOf('RGB24', WIDTH, HEIGHT);
  const code = `
    //!PARAM PTS
    //!TYPE float
    0.0
    //!HOOK LUMA
    //!HOOK RGB
    //!BIND HOOKED
    vec4 hook() {
      float slope = 0.0;
      if (HOOKED_texOff(0).r >= 0.0) slope = fwidth(HOOKED_pos.x);
      float[] facts = float[](input_size.x / 100.0, target_size.y / 100.0, frame / 10.0, PTS, slope, float(isinf(1.0 / min(slope, 0.0))));
      return vec4(facts[int(gl_FragCoord.x) % 6], HOOKED_gather(HOOKED_pos + HOOKED_pt / 2.0, 2).y, random, 1.0 / 0.0);
    }`;
  const raw = Buffer.concat([noise(shape, 1), noise(shape, 1)]);
  const actual = await shade(render, code, {}, shape, raw);
  const plane = (index: number) => actual.slice(index * WIDTH * HEIGHT, (index + 1) * WIDTH * HEIGHT);
  const blue = inputOf(shape, 2 * WIDTH * HEIGHT);
  expectValues(
    plane(3),
    grid((x) => [0.13, 0.1, 0.1, 1 / 25, 1 / WIDTH, 1][x % 6]),
  );
  expectValues(
    plane(4),
    grid((x, y) => blue(x + 1, y + 1)),
  );
  expect(new Set([...plane(2), ...plane(5)]).size).toBe(2);
  expect(await shade(render, code, {}, shape, raw)).toEqual(actual);
});

test('GLSL that WGSL has no word for', async ({ render }) => {
  const code = `
    //!HOOK LUMA
    //!BIND HOOKED
    const ivec2 around[4] = { ivec2(0, -1), ivec2(-1, 0), ivec2(2, 0), ivec2(0, 1) };
    vec4 hook() {
      ivec2 at = ivec2(gl_FragCoord.xy);
      float whole, part = modf(at.x / 4.0, whole);
      float moved = textureGatherOffset(HOOKED_raw, HOOKED_pos, ivec2(at.y % 3, -1)).x;
      mat2x3 products = outerProduct(vec3(moved, part, 0.0), vec2(whole / 8.0, 0.25));
      return vec4(products[0].x + products[1].y + textureGatherOffsets(HOOKED_raw, HOOKED_pos, around).z / 4.0);
    }`;
  const expected: Sample = (x, y) => (luma(x + (y % 3), y) * (x >> 2)) / 8 + (x % 4) / 16 + luma(x + 2, y) / 4;
  expectValues(await shade(render, code), grid(expected));
});

test("a network's weights arrive in their places", async ({ render }) => {
  const weights = [0, 1].map((layer) => Array.from({ length: 16 }, (_, at) => (at - 3 * layer) / 64));
  const [first, second] = weights.map((matrix) => matrix.map((weight) => weight.toFixed(6)).join(', '));
  const code = `
    //!HOOK LUMA
    //!BIND HOOKED
    #define M4 f16mat4
    vec4 hook() {
      vec4 row = vec4(HOOKED_texOff(0).x, HOOKED_texOff(vec2(1, 0)).x, 0.5, 0.25), sum = vec4(0.0);
      sum += mat4x4(${first}) * row;
      sum += M4(${second}) * row.wzyx;
      return vec4(sum[int(gl_FragCoord.x) % 4]);
    }`;
  const expected: Sample = (x, y) =>
    [luma(x, y), luma(x + 1, y), 0.5, 0.25].reduce(
      (sum, value, at) => sum + value * (weights[0][4 * at + (x % 4)] + weights[1][4 * (3 - at) + (x % 4)]),
      0,
    );
  expectValues(await shade(render, code), grid(expected));
});

test('a shader that does nothing keeps every sample, whatever the format and the matrix', async ({ render }) => {
  const code = '//!HOOK NATIVE\n//!HOOK MAIN\n//!BIND HOOKED\nvec4 hook() { return HOOKED_texOff(0); }';
  for (const [format, matrix] of [
    ['YUV444P10', 1],
    ['YUV444P8', 8],
    ['YUV444P12', 5],
    ['RGB30', 0],
    ['GRAY8', 0],
  ] as const) {
    const shape = shapeOf(format, WIDTH, HEIGHT);
    const source = rawVideo(shape, noise(shape, 1));
    const { raw } = await render({
      source,
      steps: [{ filter: 'placebo.Shader', args: { shader_s: code, format, matrix } }],
    });
    expect(difference(samplesOf(shape, raw), samplesOf(shape, source.raw)).largest, format).toBe(0);
  }
});

test('agrees with native libplacebo on a shader that prescales, shifts and sharpens', async ({ render }) => {
  test.skip(!hasJudge, 'It needs mesa-vulkan-drivers.');
  // It stays clear of zero light, where the curve back is so steep that libplacebo's 16-bit floats show.
  const shader_s = `//!HOOK LUMA
//!BIND HOOKED
//!WIDTH HOOKED.w 2 *
//!HEIGHT HOOKED.h 2 *
//!OFFSET -0.5 -0.5
vec4 hook() { return HOOKED_texOff(0.25); }
//!HOOK MAIN
//!BIND HOOKED
vec4 hook() { return HOOKED_texOff(0).gbra * 0.5 + 0.35; }
//!HOOK POSTKERNEL
//!BIND HOOKED
//!BIND PREKERNEL
vec4 hook() { return 1.3 * HOOKED_texOff(0) - 0.3 * PREKERNEL_tex(HOOKED_pos + (tex_offset + 1.0) / input_size); }
`;
  const shape = shapeOf('YUV444P16', 32, 24);
  const raw = ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=32x24:d=0.04,format=yuv444p16le', '-f', 'rawvideo', '-']);
  const options = `w=80:h=60:upscaler=spline36:custom_shader_bin=${Buffer.from(shader_s).toString('hex')}`;
  const expected = libplacebo(shape, raw, 'colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv', options);
  const actual = await shade(render, shader_s, { scale: 2.5, filter: 'spline36', matrix: 2 }, shape, raw);
  expect(difference(actual, expected).largest / 256).toBeLessThan(1);
});
