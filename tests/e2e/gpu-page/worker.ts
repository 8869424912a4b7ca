import '../../../src/platform/dispose.ts';
import { expose } from 'comlink';
import { type Clip, createClip } from '../../../src/engine/clip.ts';
import { Engine } from '../../../src/engine/engine.ts';
import { formatNamed } from '../../../src/engine/format.ts';
import { packedSize, packPlanes, unpackPlanes } from '../../../src/engine/frame.ts';
import { DEFAULT_PROPS, type FrameProps } from '../../../src/engine/props.ts';
import { rational } from '../../../src/engine/rational.ts';
import { constantTimeline } from '../../../src/engine/timeline.ts';
import { FILTERS } from '../../../src/filters/registry.ts';
import { attachGpu } from '../../../src/gpu/gpu.ts';
import type { DeviceChoice } from '../../../src/gpu/placement.ts';
import { placeOfStep, type StepPlace } from '../../../src/gpu/step-place.ts';
import { buildGraph, checkGraph } from '../../../src/project/graph.ts';
import type { Step } from '../../../src/project/schema.ts';

/** Raw planar video. */
export interface RawVideo {
  readonly format: string;
  readonly width: number;
  readonly height: number;
  readonly frames: number;
  readonly raw: Uint8Array;
  readonly props?: Partial<FrameProps>;
}

export interface Run {
  readonly source: RawVideo;
  readonly steps: Step[];
  /** `gpu` by default. */
  readonly device?: DeviceChoice;
  /** Further clips, and the content of file arguments, by name. */
  readonly clips?: Record<string, RawVideo>;
  readonly files?: Record<string, string | Uint8Array>;
  /** The device is destroyed after each of these frames has arrived. */
  readonly loseAfter?: number[];
  /** Builds the steps, and makes no frames. */
  readonly dry?: boolean;
}

export interface Outcome extends RawVideo {
  /** Those of the last frame. */
  readonly props: FrameProps;
  /** Whether each step's result was made on the GPU. */
  readonly onGpu: boolean[];
  readonly places: StepPlace[];
  readonly uploads: number;
  readonly downloads: number;
  readonly losses: string[];
  /** The most device memory held at once, and all that was still on loan at the end. */
  readonly peakBytes: number;
  readonly leakedBytes: number;
}

/** One for each choice, since a new device must compile every shader again. */
const engines = new Map<DeviceChoice, ReturnType<typeof startEngine>>();

function startEngine(choice: DeviceChoice) {
  const engine = new Engine({ threads: 1, checked: true });
  return { engine, gpu: attachGpu(engine, choice) };
}

function clipOf({ format, width, height, frames, raw, props }: RawVideo): Clip {
  const shape = { format: formatNamed(format), width, height };
  const info = { ...shape, timeline: constantTimeline(frames, rational(25)), props: { ...DEFAULT_PROPS, ...props } };
  return createClip(info, async (n, job) => {
    const planes = job.planes(shape);
    unpackPlanes(raw.subarray(n * packedSize(planes)), planes);
    return { planes };
  });
}

async function render({
  source,
  steps,
  device = 'gpu',
  clips = {},
  files = {},
  loseAfter = [],
  dry,
}: Run): Promise<Outcome> {
  const { engine, gpu } = engines.get(device) ?? startEngine(device);
  engines.set(device, { engine, gpu });
  Object.assign(gpu.counts, { uploads: 0, downloads: 0 });
  try {
    const graph = await buildGraph(
      { version: 1, steps },
      {
        engine,
        source: clipOf(source),
        clips: new Map(Object.entries(clips).map(([name, video]) => [name, clipOf(video)])),
        async readFile(name) {
          const content = files[name];
          return { name, bytes: typeof content === 'string' ? new TextEncoder().encode(content) : content };
        },
      },
    );
    checkGraph(graph);
    const { format, width, height, numFrames: frames } = graph.output;
    const packed: Uint8Array<ArrayBuffer>[] = [];
    let { props } = graph.output;
    for await (const frame of engine.frames(graph.output, { count: dry ? 0 : frames })) {
      if (loseAfter.includes(packed.length)) (await gpu.device()).destroy();
      packed.push(packPlanes(frame.planes));
      props = frame.props;
    }
    const raw = new Uint8Array(await new Blob(packed).arrayBuffer());
    const placement = await gpu.placement();
    const onGpu = graph.steps.map(({ clip }) => placement.isOnGpu(clip));
    const places = graph.steps.map(({ clip, made }) => placeOfStep(placement, clip, made?.args ?? {}));
    engine.clearCache();
    const memory = { peakBytes: gpu.memory.peak, leakedBytes: gpu.memory.used + engine.heap.used };
    return {
      format: format.name,
      width,
      height,
      frames,
      raw,
      props,
      onGpu,
      places,
      losses: gpu.losses,
      ...gpu.counts,
      ...memory,
    };
  } finally {
    if (gpu.losses.length > 0) {
      engines.delete(device);
      engine[Symbol.dispose]();
    }
  }
}

const tasks = { render, filters: async () => FILTERS.map(({ description }) => description) };

export type Tasks = typeof tasks;

expose(tasks);
