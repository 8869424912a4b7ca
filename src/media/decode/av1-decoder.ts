// AV1 where the browser's decoder is missing or hides the samples, and in the command.
import { host } from '#host';
import type { Shape, Size } from '../../engine/format.ts';
import { fileFromBytes } from '../../platform/files.ts';
import type { CodecBuild } from '../../platform/host.ts';
import { importOnce } from '../../platform/import-once.ts';
import { OUTPUT, runFfmpeg, streamOutput } from '../ffmpeg/run.ts';
import { INPUT } from '../ffprobe.ts';
import { dataOf, type Indexed } from '../packets.ts';
import type { Av1Picture, Av1Worker } from './av1-worker.ts';
import { type Decoded, type Decoder, neededFrames } from './decoder.ts';

/** The worker decodes these while the picture before them is used. */
const PACKETS_AHEAD = 2;

const loadBuild = importOnce<CodecBuild>(() => host.loadCodecs('av1'));

/** A picture of another size than the clip's is scaled, or fitted between bars, as it is in every other codec. */
async function copyPicture(
  picture: Av1Picture,
  shape: Shape,
  fit: Size | undefined,
  target: Uint8Array,
  signal: AbortSignal,
): Promise<void> {
  const { width, height, format } = shape;
  if (!fit && picture.width === width && picture.height === height) return target.set(picture.planes);
  const pixels = `yuv${['444', '422', '420'][format.subW + format.subH]}p${format.bits > 8 ? `${format.bits}le` : ''}`;
  const args = [
    ...['-f', 'rawvideo', '-pix_fmt', pixels, '-s', `${picture.width}x${picture.height}`, '-i', INPUT],
    ...[
      '-vf',
      `scale=${(fit ?? shape).width}:${(fit ?? shape).height},pad=${width}:${height}:-1:-1`,
      '-f',
      'rawvideo',
      OUTPUT,
    ],
  ];
  let at = 0;
  for await (const chunk of streamOutput(runFfmpeg, {
    args,
    files: { [INPUT]: fileFromBytes('', picture.planes) },
    signal,
  })) {
    target.set(chunk, at);
    at += chunk.length;
  }
}

export function av1Decoder(video: Indexed, shape: Shape): Decoder {
  return async function* (route, signal) {
    const build = await loadBuild();
    signal.throwIfAborted();
    const worker = host.spawn<Av1Worker>('av1');
    // Racing each answer against these two would keep every picture alive until they settle.
    let interrupt = (): void => undefined;
    let crash: Error | undefined;
    signal.addEventListener('abort', () => interrupt());
    worker.crashed.catch((error: Error) => ((crash = error), interrupt()));

    async function awaited<T>(answer: Promise<T>): Promise<T | undefined> {
      worker.setIdle(false);
      const result = await new Promise<T | undefined>((resolve, reject) => {
        interrupt = () => resolve(undefined);
        if (crash || signal.aborted) interrupt();
        answer.then(resolve, reject);
      });
      // A decoder that nobody waits for must not keep the process alive.
      worker.setIdle(true);
      signal.throwIfAborted();
      if (crash) throw crash;
      return result;
    }
    const queue: { packet: number; picture: Promise<Av1Picture | undefined> }[] = [];
    async function* take(count: number): AsyncGenerator<Decoded> {
      for (const { packet, picture } of queue.splice(0, count)) {
        const found = await awaited(picture);
        if (found)
          yield { packet, corrupt: false, copyTo: (target) => copyPicture(found, shape, route.fit, target, signal) };
      }
    }
    try {
      const { bits, bytes, subW, subH } = shape.format;
      await awaited(worker.api.open(build, { bits, bytes, subW, subH }));
      for await (const coded of neededFrames(video, route, signal)) {
        // A view would be sent with all of its buffer.
        const picture = worker.api.decode(dataOf(coded).slice());
        picture.catch(() => undefined);
        yield* take(queue.push({ packet: coded.packet, picture }) - PACKETS_AHEAD);
      }
      yield* take(queue.length);
    } finally {
      worker.terminate();
    }
  };
}
