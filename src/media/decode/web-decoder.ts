// The browser's software decoders give FFmpeg's pixels several times as fast as ffmpeg.wasm does.
import type { VideoFormat } from '../../engine/format.ts';
import { toHex } from '../../matroska/bytes.ts';
import { isRecord } from '../bitstream/syntax.ts';
import type { Look } from '../look.ts';
import { codecOf, type Indexed } from '../packets.ts';
import { type Decoder, layoutOf, neededFrames } from './decoder.ts';

/** Enough to keep a decoder's threads busy while a picture is copied. */
const PACKETS_AHEAD = 4;
const LAYOUTS: Record<string, string | undefined> = { '1,1': '420', '1,0': '422', '0,0': '444' };

export interface WebDecoder {
  readonly decode: Decoder;
  /** False once the browser has shown that it cannot give this stream's samples as they are. */
  isUsable(): boolean;
}

function configOf(video: Indexed, { bits, subH }: VideoFormat, layout: string): VideoDecoderConfig | undefined {
  const { name, extradata } = codecOf(video);
  const depth = String(bits).padStart(2, '0');
  if (name === 'h264') {
    // The profile and level follow a record's version, or a start code and a unit's type.
    const at = isRecord(extradata) ? 1 : extradata.indexOf(1) + 2;
    const description = isRecord(extradata) ? extradata : undefined;
    return { codec: `avc1.${toHex(extradata.subarray(at, at + 3))}`, description };
  }
  if (name === 'vp9') return { codec: `vp09.0${(bits > 8 ? 2 : 0) + 1 - subH}.10.${depth}` };
  if (name === 'av1') return { codec: `av01.${bits > 10 || layout === '422' ? 2 : 1 - subH}.08M.${depth}` };
  return name === 'vp8' ? { codec: 'vp8' } : undefined;
}

/** Turns a decoder's callbacks into something to wait on. */
function openDecoder(signal: AbortSignal) {
  const frames: VideoFrame[] = [];
  let wake: () => void = () => undefined;
  const notify = () => wake();
  const decoder = new VideoDecoder({ output: (frame) => (frames.push(frame), notify()), error: notify });
  decoder.addEventListener('dequeue', notify);
  signal.addEventListener('abort', notify);
  return {
    decoder,
    frames,
    notify,
    nextEvent: () => new Promise<void>((resolve) => (wake = resolve)),
    [Symbol.dispose]() {
      if (decoder.state !== 'closed') decoder.close();
      for (const frame of frames) frame.close();
    },
  };
}

async function* decodeAll(
  config: VideoDecoderConfig,
  chunks: AsyncGenerator<EncodedVideoChunk>,
  signal: AbortSignal,
): AsyncGenerator<VideoFrame> {
  using session = openDecoder(signal);
  const { decoder, frames } = session;
  decoder.configure(config);
  let input: 'open' | 'draining' | 'drained' = 'open';
  const drained = () => ((input = 'drained'), session.notify());
  while (!signal.aborted) {
    if (input === 'open' && decoder.state === 'configured' && decoder.decodeQueueSize + frames.length < PACKETS_AHEAD) {
      const { done, value } = await chunks.next();
      if (decoder.state !== 'configured') continue;
      if (done) {
        input = 'draining';
        decoder.flush().then(drained, drained);
      } else decoder.decode(value);
    } else if (frames.length > 0) {
      yield frames[0];
      frames.shift()?.close();
    } else if (decoder.state === 'closed' || (input as string) === 'drained') return;
    else await session.nextEvent();
  }
}

/** Gives nothing where there is no such decoder, or its pixels could differ from FFmpeg's. */
export function webDecoder(video: Indexed, look: Look): WebDecoder | undefined {
  const { format, width, height } = look;
  const layout = format.family === 'yuv' ? LAYOUTS[`${format.subW},${format.subH}`] : undefined;
  const codec = typeof VideoDecoder === 'function' && layout && configOf(video, format, layout);
  if (!codec) return undefined;
  // Hardware decoders mishandle interlaced video, and may hide or convert the samples.
  const config = { ...codec, codedWidth: width, codedHeight: height, hardwareAcceleration: 'prefer-software' } as const;
  const pixelFormat = `I${layout}${format.bits > 8 ? `P${format.bits}` : ''}`;
  const { planes } = layoutOf(look);
  let usable = true;

  const decode: Decoder = async function* (route, signal) {
    if (route.fit) return;
    async function* chunks() {
      for await (const { packet, key, parts } of neededFrames(video, route, signal)) {
        // Browsers check a chunk that claims to be a key, and only the first has to.
        const type = key && packet === route.entry.packet ? 'key' : 'delta';
        yield* parts.map((data, i) => new EncodedVideoChunk({ type: i > 0 ? 'delta' : type, timestamp: packet, data }));
      }
    }
    const input = chunks();
    try {
      usable &&= (await VideoDecoder.isConfigSupported(config).catch(() => undefined))?.supported === true;
      if (!usable) return;
      for await (const frame of decodeAll(config, input, signal)) {
        usable &&= frame.format === pixelFormat;
        if (!usable || frame.visibleRect?.width !== width || frame.visibleRect.height !== height) return;
        const copyTo = async (target: Uint8Array) => void (await frame.copyTo(target, { layout: planes }));
        yield { packet: frame.timestamp, corrupt: false, copyTo };
      }
    } catch (error) {
      // The browser refuses to start at this packet.
      if (!(error instanceof DOMException && error.name === 'DataError')) throw error;
    } finally {
      await input.return(undefined);
    }
  };
  return { decode, isUsable: () => usable };
}
