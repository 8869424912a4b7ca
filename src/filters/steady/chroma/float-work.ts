import { kernels } from '#kernels/chroma';
import type { Job } from '../../../engine/clip.ts';
import { at, type Plane } from '../../../engine/frame.ts';
import type { KernelCall } from '../../../engine/kernel.ts';

/** Collects kernel calls on planes of floats that are all the size of `like`. */
export class FloatWork {
  private readonly calls: KernelCall[] = [];
  private readonly spare: Plane;
  private readonly scratch: number;

  constructor(
    private readonly job: Job,
    private readonly like: Plane,
  ) {
    this.spare = this.plane();
    this.scratch = job.scratch(3 * this.spare.stride + 256);
  }

  plane(): Plane {
    return this.job.plane(this.like, 4);
  }

  add(...calls: KernelCall[]): void {
    this.calls.push(...calls);
  }

  /** A new plane, blurred by these standard deviations. A sample may be four floats. */
  blurred(source: Plane, across: number, down: number, floats: 1 | 4 = 1): Plane {
    const target = this.plane();
    const planes = [target.address, ...at(this.spare), ...at(source)] as const;
    const size = [Math.ceil(target.width / floats), target.height, 4 * floats] as const;
    this.add(kernels.blur(...planes, ...size, across ** 2, down ** 2, this.scratch));
    return target;
  }

  async run(): Promise<void> {
    await this.job.run(this.calls.splice(0));
  }
}
