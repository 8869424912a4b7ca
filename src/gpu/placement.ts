import type { Clip } from '../engine/clip.ts';
import type { GpuPath } from '../engine/gpu-path.ts';
import type { AdapterFacts } from './adapter.ts';

export const DEVICE_CHOICES = ['auto', 'cpu', 'gpu'] as const;
export type DeviceChoice = (typeof DEVICE_CHOICES)[number];

/** Which clips run on the GPU. A clip's place never changes, so all its frames are made alike. */
export class Placement {
  private readonly known = new WeakMap<Clip, boolean>();

  constructor(
    readonly choice: DeviceChoice,
    readonly adapter: AdapterFacts | undefined,
  ) {}

  get usesGpu(): boolean {
    return this.adapter !== undefined && (this.choice === 'gpu' || (this.choice === 'auto' && !this.adapter.software));
  }

  isOnGpu(clip: Clip): boolean {
    // Inputs are settled first, without recursion, since a script can chain thousands of clips.
    for (const stack = [clip]; !this.known.has(clip);) {
      const next = stack[stack.length - 1];
      const open = next.gpu?.inputs.find((input) => !this.known.has(input));
      if (open) stack.push(open);
      else this.known.set(stack.pop() as Clip, next.gpu !== undefined && this.decide(next, next.gpu));
    }
    return this.known.get(clip) as boolean;
  }

  fits(clip: Clip): boolean {
    const largest = this.adapter?.largestSide ?? 0;
    return [clip, ...(clip.gpu?.inputs ?? [])].every(({ width, height }) => Math.max(width, height) <= largest);
  }

  private decide(clip: Clip, { role, inputs }: GpuPath): boolean {
    if (!this.fits(clip)) return false;
    if (role === 'only') return true;
    if (!this.usesGpu) return false;
    if (role === 'heavy' || (role === 'light' && this.choice === 'gpu')) return true;
    const isThere = (input: Clip) => this.known.get(input);
    return role === 'light' ? inputs.some(isThere) : inputs.every(isThere);
  }
}
