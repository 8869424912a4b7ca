// Shaders on a device that refuses them, is lost or lacks a feature.
import { difference, noise, samplesOf } from '../support/clips.ts';
import { expect, rawVideo, test } from './support/gpu.ts';
import { expectValues, GREY, grid, luma, PEAK } from './support/shaders.ts';

test('what WebGPU refuses is refused when the step is made, and costs no device', async ({ render }) => {
  const build = (shader_s: string) =>
    render({
      source: rawVideo(GREY, noise(GREY, 1)),
      steps: [{ filter: 'placebo.Shader', args: { shader_s } }],
      dry: true,
    });
  await expect(build('\n//!HOOK LUMA\n//!COMPUTE 256 256\nvoid hook() {}')).rejects.toThrow(
    /shader_s, line 2: WebGPU cannot run the pass that starts here: .*workgroup/,
  );
  await expect(
    build('//!HOOK LUMA\n//!COMPUTE 8 8\nvoid hook() { if (gl_LocalInvocationIndex > 3u) barrier(); }'),
  ).rejects.toThrow(/line 1: WebGPU cannot run .*uniform control flow/);
  await build('//!HOOK LUMA\n//!COMPUTE 8 8\nvoid hook() {}');
});

test('a lost device changes no frame', async ({ render }) => {
  const shader_s = '//!HOOK LUMA\n//!BIND HOOKED\nvec4 hook() { return HOOKED_texOff(frame) * random; }';
  const run = { source: rawVideo(GREY, noise(GREY, 40)), steps: [{ filter: 'placebo.Shader', args: { shader_s } }] };
  const [steady, shaken] = [await render(run), await render({ ...run, loseAfter: [1] })];
  expect(shaken.losses).toHaveLength(1);
  expect(shaken.raw).toEqual(steady.raw);
});

test('a device that cannot filter 32-bit floats works in 16', async ({ render, browser }) => {
  const workers = browser.contexts().flatMap((context) => context.pages().flatMap((page) => page.workers()));
  const hideFeatures = (hidden: boolean) => {
    GPUSupportedFeatures.prototype.has = function (name) {
      return !hidden && [...this].includes(name);
    };
  };
  const shader_s = `//!HOOK LUMA
//!BIND HOOKED
//!BIND RAMP
//!COMPONENTS 1
//!COMPUTE 4 4
void hook() { imageStore(out_image, ivec2(gl_GlobalInvocationID), texture(RAMP, 0.25 + HOOKED_texOff(vec2(0.5, 0)).x / 2)); }
//!TEXTURE RAMP
//!SIZE 2
//!FORMAT r8
//!FILTER LINEAR
ff00`;
  const run = { source: rawVideo(GREY, noise(GREY, 1)), steps: [{ filter: 'placebo.Shader', args: { shader_s } }] };
  for (const worker of workers) await worker.evaluate(hideFeatures, true);
  // The loss makes the engine ask for a new device.
  await render({ ...run, loseAfter: [0], source: rawVideo(GREY, noise(GREY, 40)) });
  const actual = [...samplesOf(GREY, (await render(run)).raw)];
  for (const worker of workers) await worker.evaluate(hideFeatures, false);
  await render({ ...run, loseAfter: [0], source: rawVideo(GREY, noise(GREY, 40)) });
  const expected = grid((x, y) => 1 - (luma(x, y) + luma(x + 1, y)) / 2);
  expectValues(actual, expected, PEAK / 1024);
  expect(
    difference(
      actual,
      expected.map((value) => value * PEAK),
    ).largest,
  ).toBeGreaterThan(8);
});
