// The engine keeps a picture as planes, and a shader sees it as the channels of one texture.
import type { GpuJob, GpuPlane } from '../../engine/gpu-path.ts';
import { gpuKernel } from '../kernel.ts';
import { COVER, keptFor } from './pipelines.ts';

/** For each plane: a shader sees `sample * gain + offset`. */
export type Levels = readonly { readonly gain: number; readonly offset: number }[];

const JOIN = /* wgsl */ `
struct Levels { gain: vec4f, offset: vec4f }
@group(0) @binding(0) var first: texture_2d<f32>;
@group(0) @binding(1) var second: texture_2d<f32>;
@group(0) @binding(2) var third: texture_2d<f32>;
@group(0) @binding(3) var<uniform> levels: Levels;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let at = vec2i(position.xy);
  let samples = vec4f(textureLoad(first, at, 0).r, textureLoad(second, at, 0).r, textureLoad(third, at, 0).r, 0);
  return samples * levels.gain + levels.offset;
}`;

const takeChannel = gpuKernel(
  'take channel',
  { result: 'output', source: 'plane', channel: 'i32', gain: 'f32', offset: 'f32' },
  /* wgsl */ `
fn pixel(at: vec2i) {
  let value = textureLoad(source, at, 0)[args.channel];
  // What is not a finite number would spread through the scaler.
  let isFinite = (bitcast<u32>(value) & 0x7f800000) != 0x7f800000;
  write_result(at, (select(0, value, isFinite) - args.offset) / args.gain);
}`,
);

const joinerOn = keptFor((device: GPUDevice) => {
  const module = device.createShaderModule({ code: JOIN + COVER });
  const levels = device.createBuffer({ size: 32, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  return { module, levels, pipelines: new Map<GPUTextureFormat, GPURenderPipeline>() };
});

export function cover(
  encoder: GPUCommandEncoder,
  target: GPUTexture,
  pipeline: GPURenderPipeline,
  group: GPUBindGroup,
): void {
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: target.createView(), loadOp: 'clear', storeOp: 'store' }],
  });
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, group);
  pass.draw(3);
  pass.end();
}

/** Channels without a plane are 0, and alpha is 1. */
export function joinPlanes(job: GpuJob, target: GPUTexture, planes: readonly GpuPlane[], scales: Levels): void {
  const { device } = job;
  const { format } = target;
  const { module, levels, pipelines } = joinerOn(device);
  const pipeline =
    pipelines.get(format) ??
    device.createRenderPipeline({ layout: 'auto', vertex: { module }, fragment: { module, targets: [{ format }] } });
  pipelines.set(format, pipeline);
  const numbers = Float32Array.of(0, 0, 0, 0, 0, 0, 0, 1);
  scales.forEach(({ gain, offset }, index) => ([numbers[index], numbers[4 + index]] = [gain, offset]));
  const resources = [
    ...[0, 1, 2].map((index) => (planes[index] ?? planes[0]).texture.createView()),
    { buffer: levels },
  ];
  const entries = resources.map((resource, binding) => ({ binding, resource }));
  job.submit((encoder) => {
    device.queue.writeBuffer(levels, 0, numbers);
    cover(encoder, target, pipeline, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  });
}

/** The reverse of `joinPlanes`, into planes of floats. */
export function splitChannels(job: GpuJob, texture: GPUTexture, levels: Levels): GpuPlane[] {
  return levels.map(({ gain, offset }, channel) => {
    const result = job.plane(texture);
    job.run(takeChannel({ result, source: { ...result, texture }, channel, gain, offset }));
    return result;
  });
}
