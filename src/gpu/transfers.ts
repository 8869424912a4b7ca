// Frames cross in their own depth, and are widened to floats or packed again on the device.
import type { Job, Rendered } from '../engine/clip.ts';
import type { Frame, Plane } from '../engine/frame.ts';
import type { GpuFrame, GpuJob, GpuPlane } from '../engine/gpu-path.ts';
import { gpuKernel } from './kernel.ts';
import type { Session } from './session.ts';

const widen = gpuKernel(
  'widen',
  { result: 'output', source: 'plane', scale: 'vec2f' },
  /* wgsl */ `
fn pixel(at: vec2i) {
  write_result(at, dot(textureLoad(source, at, 0).rg, args.scale));
}`,
);

const pack = gpuKernel(
  'pack',
  { words: 'buffer<u32>', source: 'plane', first: 'i32', bytes: 'i32', isFloat: 'i32' },
  /* wgsl */ `
fn pixel(at: vec2i) {
  let count = 4 / args.bytes;
  var word = 0u;
  for (var i = 0; i < count; i++) {
    let value = read(source, vec2i(at.x * count + i, at.y));
    var bits = bitcast<u32>(value);
    if (args.isFloat == 0) { bits = u32(value); } else if (count == 2) { bits = pack2x16float(vec2f(value, 0)); }
    word |= bits << u32(8 * args.bytes * i);
  }
  words[args.first + at.y * args.over.x + at.x] = word;
}`,
);

function writePlane(
  job: GpuJob,
  texture: GPUTexture,
  { block, address, stride, width, height, bytesPerSample }: Plane,
) {
  const bytes = block.heap.bytes(address, (height - 1) * stride + width * bytesPerSample);
  job.device.queue.writeTexture({ texture }, bytes as Uint8Array<SharedArrayBuffer>, { bytesPerRow: stride }, [
    width,
    height,
  ]);
}

export function upload(session: Session, job: GpuJob, frame: Frame): GpuPlane[] {
  const { sampleType, bytes } = frame.format;
  const planes = job.planes(frame);
  session.counts.uploads++;
  session.commands.flush();
  frame.planes.forEach((plane, index) => {
    const result = planes[index];
    if (bytes === 4) return writePlane(job, result.texture, plane);
    // WebGPU has no normalised 16-bit format, so a word goes as its two bytes.
    const texture = job.texture(plane, sampleType === 'float' ? 'r16float' : bytes === 1 ? 'r8unorm' : 'rg8unorm');
    writePlane(job, texture, plane);
    const scale = sampleType === 'float' ? [1, 0] : [255, 255 * 256];
    job.run(widen({ result, source: { ...result, texture }, scale }));
  });
  return planes;
}

/** The device packs each plane as the heap lays it out, so that one copy brings it in. */
export async function download(session: Session, job: Job, frame: GpuFrame, onQueued: () => void): Promise<Rendered> {
  const planes = job.planes(frame);
  const sizes = planes.map(({ stride, height }) => stride * height);
  const starts = sizes.map((_, index) => sizes.slice(0, index).reduce((sum, size) => sum + size, 0));
  const total = sizes.reduce((sum, size) => sum + size);
  const packed = session.memory.buffer(total);
  const how = { words: packed.resource, bytes: frame.format.bytes, isFloat: frame.format.sampleType === 'float' };
  planes.forEach(({ stride, height }, index) => {
    session.run(pack({ ...how, source: frame.planes[index], first: starts[index] / 4 }, { width: stride / 4, height }));
  });
  session.counts.downloads++;
  const done = session.read(packed.resource, total, (bytes) => {
    planes.forEach(({ address }, index) => {
      job.heap.bytes(address, sizes[index]).set(new Uint8Array(bytes, starts[index], sizes[index]));
    });
  });
  packed.release();
  onQueued();
  await done;
  return { planes, props: frame.props };
}
