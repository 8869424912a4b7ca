// A model's result, in floats, made tile by tile.
import { type Clip, createClip, type Job } from '../../engine/clip.ts';
import type { Rect } from '../../engine/format.ts';
import { type Frame, packPlanes, type Plane, unpackPlanes, windowOf } from '../../engine/frame.ts';
import { WHOLE } from '../../engine/framing.ts';
import type { AnalysisContext } from '../../engine/measurement.ts';
import type { FrameProps } from '../../engine/props.ts';
import { multiply, rational } from '../../engine/rational.ts';
import { sum } from '../../engine/statistics.ts';
import type { Tiling } from '../../engine/tiling.ts';
import { UserError } from '../../platform/errors.ts';
import { Turns } from '../../platform/turns.ts';
import { copyPlane } from '../copy-plane.ts';
import { RGB_MATRIX } from '../resize/colour/space.ts';
import { bilinear } from '../resize/index.ts';
import type { Asker, Network, Place } from './network.ts';
import { type Channels, restoreFormat } from './pictures.ts';
import { type Behaviour, testPicture } from './probe.ts';
import { putTile, scaledSize, takeTile, type TileGrid, type TilePlace } from './tiles.ts';

export interface Tiled {
  readonly network: Network;
  readonly behaviour: Behaviour;
  readonly source: Clip;
  readonly channels: Channels;
  readonly grid: TileGrid;
}

/** A frame that someone is waiting to look at. */
interface Underway {
  readonly planes: readonly Plane[];
  readonly done: TilePlace[];
}

/** Ranks: tiles in view by their distance from its middle, then the rest of a preview, then an export's in turn. */
const RANKS = { hidden: 10, export: 100 };
/** With this many tiles for each worker, little is lost by finishing a frame before the next begins. */
const MANY_ROUNDS = 16;
/** The speed is that of the latest tiles. */
const TIMED_TILES = 8;
/** A first tile is slowed by compiling, which matters only if it is as short as this. */
const WARM_UP_MS = 3000;

function rankInView({ kept }: TilePlace, clip: Clip, view: Rect): number {
  const [width, height] = [kept.width / clip.width, kept.height / clip.height];
  const across = Math.abs(kept.left / clip.width + width / 2 - view.left - view.width / 2);
  const down = Math.abs(kept.top / clip.height + height / 2 - view.top - view.height / 2);
  const isSeen = across < (width + view.width) / 2 && down < (height + view.height) / 2;
  return Math.min(Math.hypot(across, down), RANKS.hidden) + (isSeen ? 0 : RANKS.hidden);
}

export function tiledClip({ network, behaviour, source, channels, grid }: Tiled): Clip {
  const { layout, scale } = behaviour;
  const { feeds, format, first } = channels;
  const shape = { ...scaledSize(source, behaviour), format };
  const made = scaledSize(grid.size, behaviour);
  const middle = feeds.findIndex(({ offset }) => offset === 0);
  const stretch = rational(Math.round(12 * scale.height), Math.round(12 * scale.width));
  const propsOf = (props: FrameProps): FrameProps => ({
    ...props,
    sar: multiply(props.sar, stretch),
    ...(format.family === 'rgb' && { matrix: RGB_MATRIX, range: 'full' }),
  });
  const underway = new Map<number, Underway>();
  const times = { wasm: [] as number[], webgpu: [] as number[] };
  const somewhere = <T>(asker: Asker, work: (place: Place) => Promise<T>) =>
    network.somewhere(asker, made.width * made.height, work);

  async function runTimed(place: Place, task: Omit<Parameters<Network['run']>[1], 'layout'>) {
    const { tile, ms } = await network.run(place, { ...task, layout });
    times[place.device] = [...times[place.device], ms].slice(-TIMED_TILES);
    if (tile.width === made.width && tile.height === made.height && tile.planes === behaviour.planes) return tile;
    const [from, to] = [grid.size, tile].map(({ width, height }) => `${width}x${height}`);
    throw new UserError(`${network.name} turns ${from} into ${to}, unlike other sizes. Try another tilesize.`);
  }

  async function fill(job: Job, place: Place, frames: readonly Frame[], { planes, done }: Underway): Promise<void> {
    const inputs = frames.flatMap((frame) => frame.planes);
    // Once one tile has failed, the others must not touch the job's memory.
    let isOpen = true;
    const tiles = grid.places.map(async (each) => {
      const tile = await runTimed(place, {
        tile: () => takeTile(inputs, layout.inputs[0].type, each, grid.size),
        rank: () => (job.interactive ? rankInView(each, clip, tiling.visible) : RANKS.export),
        isWanted: () => isOpen && job.isWanted(),
      });
      if (!isOpen) return;
      putTile(planes, tile, first, each, behaviour);
      done.push(each);
    });
    await Promise.all(tiles).finally(() => (isOpen = false));
  }

  async function make(n: number, job: Job) {
    const frames = await Promise.all(feeds.map((feed) => job.frame(feed.clip, n + feed.offset)));
    const frame: Underway = { planes: job.planes(shape), done: [] };
    if (job.interactive) underway.set(n, frame);
    try {
      await somewhere({ devices: job.devices, isWanted: () => job.isWanted() }, (place) =>
        fill(job, place, frames, frame),
      );
    } finally {
      if (underway.get(n) === frame) underway.delete(n);
    }
    return { planes: frame.planes, props: propsOf(frames[middle].props) };
  }

  // An export asks for many frames at once. They wait in their own format, which is far smaller than floats are.
  const turns = new Turns();
  async function render(n: number, job: Job) {
    if (job.interactive) return make(n, job);
    await job.frame(source, n);
    const tilesAtOnce = job.devices.threadsInUse;
    const isLarge = grid.places.length >= MANY_ROUNDS * tilesAtOnce;
    return turns.take(isLarge ? 1 : 1 + Math.ceil(tilesAtOnce / grid.places.length), () => make(n, job));
  }

  function sketch(): Clip {
    const plain = bilinear({ clip: feeds[middle].clip, ...shape });
    const patched = createClip({ ...clip, reads: [plain] }, async (n, job) => {
      const { planes: finished = [], done = [] } = underway.get(n) ?? {};
      job.keep({ planes: finished });
      const [rough, planes] = [await job.frame(plain, n), job.planes(shape)];
      const parts = (whole: readonly Plane[], { kept }: TilePlace) =>
        whole.map((plane) => windowOf(plane, kept.left, kept.top, kept));
      await job.run(planes.map((plane, index) => copyPlane(plane, rough.planes[index])));
      for (const place of done) {
        unpackPlanes(packPlanes(parts(finished, place)), parts(planes, place));
      }
      return { planes };
    });
    return restoreFormat(patched, source);
  }

  const secondsPerFrame = ({ engine, signal }: AnalysisContext) =>
    somewhere({ devices: engine, isWanted: () => !signal?.aborted }, async (place) => {
      const task = {
        tile: () => testPicture(layout, grid.size),
        rank: () => RANKS.export,
        isWanted: () => !signal?.aborted,
      };
      const round = () => Promise.all(Array.from({ length: place.workers }, () => runTimed(place, task)));
      const isKnown = () =>
        times[place.device].length >= Math.min(2 * place.workers, TIMED_TILES) || times[place.device][0] > WARM_UP_MS;
      while (!isKnown()) await round();
      const latest = times[place.device].slice(-Math.max(place.workers, times[place.device].length >> 1));
      return ((sum(latest) / latest.length) * grid.places.length) / place.workers / 1000;
    });

  const tiling: Tiling = {
    source,
    visible: WHOLE,
    tilesDone: (n) => underway.get(n)?.done.length ?? 0,
    sketch,
    secondsPerFrame,
    whyNoGpu: () => network.whyNoGpu,
  };
  const reads = [source, ...feeds.map((feed) => feed.clip)];
  const info = { ...shape, timeline: source.timeline, props: propsOf(feeds[middle].clip.props), reads };
  const clip: Clip = { ...createClip(info, render), tiling };
  return clip;
}
