import type { GpuCall, GpuProgram } from '../engine/gpu-path.ts';

const NUMBERS_BYTES = 2 ** 16;
/** Where WebGPU lets a uniform binding start. */
const NUMBERS_ALIGNMENT = 256;
const ERROR_KINDS = ['validation', 'out-of-memory', 'internal'] as const;

const LAYOUTS = {
  numbers: { buffer: { type: 'uniform' } },
  plane: { texture: { sampleType: 'unfilterable-float' } },
  output: { storageTexture: { format: 'r32float' } },
  table: { buffer: { type: 'read-only-storage' } },
  buffer: { buffer: { type: 'storage' } },
} as const;

/** Records a device's kernel calls, submits them in batches, and watches for their errors. */
export class Commands {
  private readonly pipelines = new WeakMap<GpuProgram, { pipeline: GPUComputePipeline; layout: GPUBindGroupLayout }>();
  /** The numbers of every call in the batch, sent just before it. */
  private readonly numbers = new Uint8Array(NUMBERS_BYTES);
  private readonly numbersBuffer: GPUBuffer;
  private numbersUsed = 0;
  private batch?: { encoder: GPUCommandEncoder; pass: GPUComputePassEncoder };
  private firstError: Promise<string | undefined> = Promise.resolve(undefined);

  constructor(private readonly device: GPUDevice) {
    for (const kind of ERROR_KINDS) device.pushErrorScope(kind);
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    this.numbersBuffer = device.createBuffer({ size: NUMBERS_BYTES, usage });
  }

  dispatch({ program, numbers, groups }: GpuCall, resources: readonly GPUBindingResource[]): void {
    if (this.numbersUsed + numbers.length > NUMBERS_BYTES) this.flush();
    const slice = { buffer: this.numbersBuffer, offset: this.numbersUsed, size: numbers.length };
    this.numbers.set(numbers, slice.offset);
    this.numbersUsed += Math.ceil(numbers.length / NUMBERS_ALIGNMENT) * NUMBERS_ALIGNMENT;

    const { pipeline, layout } = this.pipelines.get(program) ?? this.compile(program);
    const entries = [slice, ...resources].map((resource, binding) => ({ binding, resource }));
    if (!this.batch) {
      const encoder = this.device.createCommandEncoder();
      this.batch = { encoder, pass: encoder.beginComputePass() };
    }
    const { pass } = this.batch;
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, this.device.createBindGroup({ layout, entries }));
    pass.dispatchWorkgroups(...groups);
  }

  /** Must come before any write to `device.queue`, which would otherwise overtake the batch. */
  flush(): void {
    if (!this.batch) return;
    const { encoder, pass } = this.batch;
    pass.end();
    this.device.queue.writeBuffer(this.numbersBuffer, 0, this.numbers, 0, this.numbersUsed);
    this.device.queue.submit([encoder.finish()]);
    this.batch = undefined;
    this.numbersUsed = 0;
  }

  submit(record: (encoder: GPUCommandEncoder) => void): void {
    this.flush();
    const encoder = this.device.createCommandEncoder();
    record(encoder);
    this.device.queue.submit([encoder.finish()]);
  }

  /** The first error of anything submitted so far. WebGPU itself would only leave stale pixels in the result. */
  error(): Promise<string | undefined> {
    const latest = ERROR_KINDS.map(() => this.device.popErrorScope().then((error) => error?.message, String));
    for (const kind of ERROR_KINDS) this.device.pushErrorScope(kind);
    this.firstError = Promise.all([this.firstError, ...latest]).then((messages) => messages.find(Boolean));
    return this.firstError;
  }

  private compile(program: GpuProgram): { pipeline: GPUComputePipeline; layout: GPUBindGroupLayout } {
    const { device } = this;
    const { name: label, code, bindings } = program;
    const entries = (['numbers', ...bindings] as const).map((kind, binding) => ({
      binding,
      visibility: GPUShaderStage.COMPUTE,
      ...LAYOUTS[kind],
    }));
    const layout = device.createBindGroupLayout({ label, entries });
    const pipeline = device.createComputePipeline({
      label,
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ label, code }) },
    });
    this.pipelines.set(program, { pipeline, layout });
    return { pipeline, layout };
  }
}
