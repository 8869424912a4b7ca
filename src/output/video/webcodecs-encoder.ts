import type { Clip } from '../../engine/clip.ts';
import { packPlanes } from '../../engine/frame.ts';
import { toNumber } from '../../engine/rational.ts';
import { messageOf, UserError } from '../../platform/errors.ts';
import { av1Configuration, withoutDelimiter } from './av1.ts';
import { type EncodedFrame, type EncodedVideo, type EncodeJob, nominalRate } from './encoding.ts';
import { repairedRecord } from './h264.ts';
import { browserEncoderConfig, colourSpaceOf, KEYFRAME_SECONDS, MATROSKA_IDS } from './webcodecs-config.ts';

/** How many frames may wait in the encoder. */
const QUEUE = 4;

function toVideoFrame(clip: Clip, data: Uint8Array<ArrayBuffer>, timestamp: number, duration: number): VideoFrame {
  const format = (clip.format.bits === 8 ? 'I420' : 'I420P10') as VideoPixelFormat;
  const size = { codedWidth: clip.width, codedHeight: clip.height };
  return new VideoFrame(data, { format, ...size, timestamp, duration, colorSpace: colourSpaceOf(clip.props) });
}

export async function encodeWithBrowser({
  clip,
  encoding,
  frames,
  keyframes,
  signal,
}: EncodeJob): Promise<EncodedVideo> {
  const config = await browserEncoderConfig(clip, encoding);
  const rate = toNumber(nominalRate(clip));
  const ready: EncodedFrame[] = [];
  let codecPrivate: Uint8Array | undefined;
  let failure: unknown;
  let wake = (): void => undefined;

  const recordOf = (given: Uint8Array) => (encoding.codec === 'webcodecs-h264' ? repairedRecord(given) : given);
  const encoder = new VideoEncoder({
    output(chunk, metadata) {
      const data = new Uint8Array(chunk.byteLength);
      chunk.copyTo(data);
      const description = metadata?.decoderConfig?.description as ArrayBuffer | undefined;
      const isAv1 = encoding.codec === 'webcodecs-av1';
      codecPrivate ??= isAv1
        ? av1Configuration(data, config.codec)
        : description && recordOf(new Uint8Array(description).slice());
      const frame = Math.round((chunk.timestamp / 1e6) * rate);
      ready.push({ frame, key: chunk.type === 'key', data: isAv1 ? withoutDelimiter(data) : data });
    },
    error(error) {
      failure = error;
      wake();
    },
  });
  encoder.addEventListener('dequeue', () => wake());
  const close = () => encoder.state !== 'closed' && encoder.close();
  signal.addEventListener('abort', close);
  encoder.configure(config);

  async function* encoded(): AsyncGenerator<EncodedFrame> {
    const forced = new Set(keyframes);
    let [n, lastKey] = [0, -Infinity];
    let packed: Uint8Array<ArrayBuffer> | undefined;
    try {
      for await (const { planes } of frames) {
        const keyFrame = forced.has(n) || n - lastKey >= (encoding.keyint ?? KEYFRAME_SECONDS * rate);
        if (keyFrame) lastKey = n;
        packed = packPlanes(planes, packed);
        const picture = toVideoFrame(clip, packed, Math.round((n++ * 1e6) / rate), Math.round(1e6 / rate));
        try {
          encoder.encode(picture, { keyFrame });
        } finally {
          picture.close();
        }
        while (encoder.encodeQueueSize > QUEUE) await new Promise<void>((resolve) => (wake = resolve));
        yield* ready.splice(0);
      }
      await encoder.flush();
      yield* ready.splice(0);
    } catch (error) {
      signal.throwIfAborted();
      if (!failure) throw error;
      throw new UserError(`The browser's encoder failed (${messageOf(failure)}). Try x264.`);
    } finally {
      close();
    }
  }

  // The decoder's configuration comes with the first packet.
  const packets = encoded();
  const first = await packets.next();
  async function* all(): AsyncGenerator<EncodedFrame> {
    if (!first.done) yield first.value;
    yield* packets;
  }
  signal.addEventListener('abort', () => void packets.return(undefined).catch(() => undefined));
  return { codec: { codecId: MATROSKA_IDS[encoding.codec], codecPrivate }, frames: all() };
}
