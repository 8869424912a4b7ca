import type { Clip, Render, Rendered } from '../engine/clip.ts';
import type { Counted } from '../engine/counted.ts';
import type { Accelerator, Engine } from '../engine/engine.ts';
import type { FrameJob } from '../engine/frame-job.ts';
import { messageOf, UserError } from '../platform/errors.ts';
import { describeAdapter, findAdapter, openDevice } from './adapter.ts';
import { DeviceJob } from './device-job.ts';
import { type DeviceChoice, Placement } from './placement.ts';
import { type Counts, Session } from './session.ts';
import { download } from './transfers.ts';

/** After this many lost devices, whatever has a WASM path takes it. */
const MOST_LOSSES = 3;
/** A frame that has no WASM path is given up once it has outlived this many. */
const MOST_ATTEMPTS = 2 * MOST_LOSSES;

const NEEDS_GPU = 'this step runs only on a GPU, but';
const NO_BACK_END = 'the command has none. Use the studio, in a browser with WebGPU.';

/** An adapter as it was found, and its one device, which is opened when a frame first needs it. */
interface Attempt {
  readonly adapter: GPUAdapter | string;
  readonly placement: Placement;
  opening?: Promise<Session | undefined>;
}

/** Runs the GPU paths of an engine's clips, and makes their frames again if the device is lost. */
export class Gpu implements Accelerator {
  readonly counts: Counts = { uploads: 0, downloads: 0 };
  /** Why each device was lost since the last choice. */
  readonly losses: string[] = [];
  /** Called when clips may have changed places after a loss. */
  onLoss?: () => void;
  private finding?: Promise<Attempt>;
  private attempt?: Attempt;
  private session?: Session;
  private isDisposed = false;

  constructor(
    private readonly engine: Engine,
    private chosen: DeviceChoice,
  ) {}

  get choice(): DeviceChoice {
    return this.chosen;
  }

  /** Bytes of device memory: on loan now, and the most that was held at once. */
  get memory(): { used: number; peak: number } {
    return { used: this.session?.memory.used ?? 0, peak: this.session?.memory.peak ?? 0 };
  }

  /** Frames that are being made start again in their new place. A GPU that was given up gets another chance. */
  choose(choice: DeviceChoice): void {
    if (choice === this.chosen && this.losses.length === 0) return;
    this.chosen = choice;
    this.losses.length = 0;
    this.forget();
    this.engine.clearCache();
  }

  async placement(): Promise<Placement> {
    return (await this.find()).placement;
  }

  async isInUse(): Promise<boolean> {
    return (await this.placement()).usesGpu;
  }

  async device(): Promise<GPUDevice> {
    for (let tries = 0; tries < MOST_ATTEMPTS; tries++) {
      const attempt = await this.find();
      if (typeof attempt.adapter === 'string') throw new UserError(`${NEEDS_GPU} ${attempt.adapter}`);
      const session = await this.open(attempt);
      if (session) return session.device;
    }
    throw this.keepsFailing();
  }

  render(clip: Clip, n: number, job: FrameJob): Promise<Rendered> {
    const staysOnCpu = this.attempt && clip.gpu?.role !== 'only' && !this.attempt.placement.isOnGpu(clip);
    return staysOnCpu ? clip.render(n, job) : this.renderAnywhere(clip, n, job);
  }

  clearCache(): void {
    this.session?.clearCache();
  }

  [Symbol.dispose](): void {
    this.isDisposed = true;
    this.forget();
  }

  private async renderAnywhere(clip: Clip, n: number, job: FrameJob): Promise<Rendered> {
    for (let tries = 0; tries < MOST_ATTEMPTS; tries++) {
      const attempt = await this.find();
      if (!attempt.placement.isOnGpu(clip)) {
        if (clip.gpu?.role !== 'only') return clip.render(n, job);
        const reason = typeof attempt.adapter === 'string' ? attempt.adapter : 'the picture is too large for this one.';
        throw new UserError(`A step runs only on a GPU, but ${reason}`);
      }
      const session = await this.open(attempt);
      try {
        if (session) return await renderOnDevice(session, clip, n, job);
      } catch (error) {
        if (!session?.isOver || !job.isWanted()) throw error;
      }
    }
    if (clip.gpu?.role === 'only') throw this.keepsFailing();
    return clip.render(n, job);
  }

  private find(): Promise<Attempt> {
    if (this.finding) return this.finding;
    const found = this.isDisposed ? Promise.resolve('the engine has stopped.') : findAdapter(this.losses.length > 0);
    const finding = found.then((adapter) => {
      if (this.finding !== finding) return this.find();
      const choice = this.losses.length >= MOST_LOSSES ? 'cpu' : this.chosen;
      const facts = typeof adapter === 'string' ? undefined : describeAdapter(adapter);
      return (this.attempt = { adapter, placement: new Placement(choice, facts) });
    });
    return (this.finding = finding);
  }

  /** Gives nothing if the attempt failed or was overtaken. */
  private open(attempt: Attempt): Promise<Session | undefined> {
    const onLost = (reason: string) => {
      if (this.attempt !== attempt) return undefined;
      this.losses.push(reason);
      this.forget();
      this.onLoss?.();
      return undefined;
    };
    const start = (device: GPUDevice) => {
      if (this.attempt !== attempt) return device.destroy();
      const setup = { device, placement: attempt.placement, heapStore: this.engine.store, counts: this.counts, onLost };
      return (this.session = new Session({ ...setup, startJob: (session, first) => new DeviceJob(session, first) }));
    };
    return (attempt.opening ??= openDevice(attempt.adapter as GPUAdapter).then(start, (error: unknown) =>
      onLost(messageOf(error)),
    ));
  }

  private forget(): void {
    this.session?.close();
    this.session = this.attempt = this.finding = undefined;
  }

  private keepsFailing(): UserError {
    return new UserError(`A step runs only on a GPU, but this one keeps failing: ${this.losses.at(-1)?.trim()}`);
  }
}

/** The device's copy is held only until its download is queued, so that the next frame can have its memory. */
async function renderOnDevice(session: Session, clip: Clip, n: number, job: FrameJob): Promise<Rendered> {
  const held: Counted[] = [];
  const release = () => held.splice(0).forEach((block) => block.release());
  try {
    const frame = await session.store.request(clip, n, {
      interactive: job.interactive,
      pass: job.pass,
      priority: job.priority,
      isWanted: () => job.isWanted(),
      keep: ({ planes }) => held.push(...planes.map(({ block }) => block.retain())),
    });
    return await download(session, job, frame, release);
  } finally {
    release();
  }
}

export function attachGpu(engine: Engine, choice: DeviceChoice = 'auto'): Gpu {
  return (engine.gpu = new Gpu(engine, choice));
}

/** For a filter with no WASM path, when it is built: the device, or a UserError that says why there is none. */
export function requireDevice({ gpu }: Engine): Promise<GPUDevice> {
  return gpu ? gpu.device() : Promise.reject(new UserError(`${NEEDS_GPU} ${NO_BACK_END}`));
}

/** The `render` of a clip whose role is `only`. It is reached only in an engine without a back end. */
export const needsGpu: Render = () => Promise.reject(new UserError(`A step runs only on a GPU, but ${NO_BACK_END}`));
