import type { Job } from '../../engine/clip.ts';
import { cancelled } from '../../engine/pool.ts';
import { type Rational, toTicks } from '../../engine/rational.ts';
import { channelsOf, newSamples } from '../../engine/sound/samples.ts';
import { BLOCK, createSound, type Sound, type SoundFormat } from '../../engine/sound/sound.ts';
import { durationOf } from '../../engine/timeline.ts';
import { UserError } from '../../platform/errors.ts';
import type { StreamInfo } from '../source.ts';
import { AudioReader, pcmFormatOf } from './decode-audio.ts';
import type { TimedFile } from './timed-file.ts';

/** Playback, a waveform and a measurement may each be somewhere else in the track. */
const MOST_DECODERS = 3;
/** Steps read around their block, and a decoder cannot go back, so this much of what it gave is kept. */
const RECENT_SECONDS = 30;
/** A decoder that is further behind than this is left where it is, for whoever was using it. */
const NEAR_SECONDS = 20;
/** When nobody waits it goes further, as that keeps an exact count where timestamps are rounded. */
const FAR_SECONDS = 120;
/** A decoder that has to skip keeps this much before the block that is wanted. */
const RUN_UP_SECONDS = 8;
const IDLE_MS = 20_000;

interface Decoder {
  readonly reader: AudioReader;
  /** The block that it gives next. */
  next: number;
}

interface Request {
  readonly n: number;
  readonly job: Job;
  resolve(samples: Float32Array): void;
  reject(error: unknown): void;
}

/** The parts of one track, of which only the two that were read last keep their decoders. */
export type DecoderGroup = { rest(): Promise<void> }[];

/** Serves interleaved blocks in any order from a few running decoders. */
class BlockServer {
  /** Where the stream ends, once a decoder has got there. */
  end?: number;
  /** The one that was used last comes last. */
  private decoders: Decoder[] = [];
  /** The oldest comes first. */
  private readonly recent = new Map<number, Float32Array>();
  private requests: Request[] = [];
  private serving?: Promise<void>;
  private idleTimer?: ReturnType<typeof setTimeout>;
  private readonly closing = new AbortController();

  constructor(
    private readonly timed: TimedFile,
    private readonly stream: StreamInfo,
    private readonly format: SoundFormat,
    private readonly start: number,
    private readonly group: DecoderGroup,
  ) {}

  /** The samples must be used at once, as their memory goes round. */
  fetch(n: number, job: Job, take: (samples: Float32Array) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.closing.signal.aborted) throw new Error(`${this.timed.file.name} was used after it was closed.`);
      const known = this.recent.get(n);
      if (known) return resolve(take(known));
      this.requests.push({ n, job, resolve: (samples) => resolve(take(samples)), reject });
      this.serving ??= this.serve();
    });
  }

  async close(): Promise<void> {
    this.closing.abort(cancelled());
    await this.serving;
    clearTimeout(this.idleTimer);
    await this.rest();
  }

  private blocksIn(seconds: number): number {
    return Math.ceil((seconds * this.format.sampleRate) / BLOCK);
  }

  async rest(): Promise<void> {
    if (this.requests.length > 0) return;
    this.recent.clear();
    await Promise.allSettled(this.decoders.splice(0).map(({ reader }) => reader[Symbol.asyncDispose]()));
  }

  private async serve(): Promise<void> {
    clearTimeout(this.idleTimer);
    const recent = [this, ...this.group.filter((other) => other !== this)];
    this.group.splice(0, Infinity, ...recent.slice(0, 2));
    await Promise.all(recent.slice(2).map((other) => other.rest()));
    // Neighbouring blocks are asked for together, and one start from the lowest serves them all.
    await new Promise((resolve) => setTimeout(resolve));
    for (let wanted = this.choose(); wanted !== undefined; wanted = this.choose()) {
      try {
        await this.advance(wanted);
      } catch (error) {
        for (const request of this.takeRequests(({ n }) => n === wanted)) request.reject(error);
      }
    }
    this.serving = undefined;
    this.idleTimer = setTimeout(() => void this.rest(), IDLE_MS);
  }

  private takeRequests(isDue: (request: Request) => boolean): Request[] {
    const due = this.requests.filter(isDue);
    this.requests = this.requests.filter((request) => !due.includes(request));
    return due;
  }

  /** What someone waits to hear goes first, and then the lowest. */
  private choose(): number | undefined {
    const closed = this.closing.signal.aborted;
    for (const request of this.takeRequests(({ job }) => closed || !job.isWanted())) request.reject(cancelled());
    return this.requests.sort((a, b) => Number(b.job.interactive) - Number(a.job.interactive) || a.n - b.n)[0]?.n;
  }

  private async decoderFor(n: number): Promise<Decoder> {
    const [nearest] = this.decoders.filter(({ next }) => next <= n).sort((a, b) => b.next - a.next);
    // Without an index, a new decoder would have to start from the very beginning.
    const reach = this.blocksIn(this.requests[0]?.job.interactive ? NEAR_SECONDS : FAR_SECONDS);
    const isNear = nearest && (n - nearest.next <= reach || !this.timed.index);
    const isFull = this.decoders.length >= MOST_DECODERS;
    if (nearest && (isNear || isFull)) return nearest;
    if (isFull) await this.decoders.shift()?.reader[Symbol.asyncDispose]();
    return { reader: new AudioReader(this.timed, this.stream, this.format, this.closing.signal), next: 0 };
  }

  /** Decodes one block on the way to block `n`. A decoder that fails is not used again. */
  private async advance(n: number): Promise<void> {
    const decoder = await this.decoderFor(n);
    this.decoders = this.decoders.filter((other) => other !== decoder);
    const block = Math.max(decoder.next, n - this.blocksIn(RUN_UP_SECONDS));
    const samples = this.spareBlock();
    const bytes = new Uint8Array(samples.buffer);
    let filled = 0;
    for await (const piece of decoder.reader.read(this.start + block * BLOCK, BLOCK)) {
      bytes.set(piece, filled);
      filled += piece.length;
    }
    this.end = decoder.reader.end ?? this.end;
    decoder.next = block + 1;
    this.decoders.push(decoder);
    this.recent.delete(block);
    this.recent.set(block, samples);
    for (const request of this.takeRequests((each) => each.n === block)) request.resolve(samples);
  }

  private spareBlock(): Float32Array {
    if (this.recent.size < this.blocksIn(RECENT_SECONDS)) return new Float32Array(BLOCK * this.format.channels);
    const [[oldest, samples]] = this.recent;
    this.recent.delete(oldest);
    return samples;
  }
}

/** In seconds: how far before the likely end to start looking for the real one, at each try. */
const LOOK_BACK = [1, 60, Infinity];

/** The sample where a stream ends, which is likely to be `near` another. It is 0 if the stream has none. */
export async function findEnd(
  timed: TimedFile,
  stream: StreamInfo,
  { format, near = 0, signal }: { format: SoundFormat; near?: number; signal?: AbortSignal },
): Promise<number> {
  for (const seconds of LOOK_BACK) {
    const first = Math.max(near - seconds * format.sampleRate, 0);
    await using reader = new AudioReader(timed, stream, format, signal);
    const samples = reader.read(first, Infinity);
    while (!(await samples.next()).done);
    if (reader.end !== undefined || first === 0) return Math.max(reader.end ?? 0, 0);
  }
  return 0;
}

export interface DecodedSound extends AsyncDisposable {
  readonly sound: Sound;
  /** The sample of source time where the stream ends, once it has been read that far. */
  end(): number | undefined;
}

export interface SoundOptions {
  /** In seconds. By default that of the file's pictures, or of the track itself in a file with no index. */
  readonly duration?: Rational;
  /** In samples, in place of `duration`. */
  readonly length?: number;
  /** The sample of source time that the sound starts with. */
  readonly start?: number;
  /** The stream's own by default. */
  readonly format?: SoundFormat;
  readonly group?: DecoderGroup;
  readonly signal?: AbortSignal;
}

/** A track as a sound in source time, with silence where it has nothing. */
export async function openSound(
  timed: TimedFile,
  stream: StreamInfo,
  options: SoundOptions = {},
): Promise<DecodedSound> {
  const { duration = timed.index && durationOf(timed.index.clip.timeline), format = pcmFormatOf(stream) } = options;
  const { start = 0, group = [], signal } = options;
  const { sampleRate, channels } = format;
  const isKnown = sampleRate > 0 && channels > 0;
  const length =
    isKnown &&
    (options.length ?? (duration ? toTicks(duration, sampleRate) : await findEnd(timed, stream, { format, signal })));
  if (!length) throw new UserError(`The ${stream.codec} audio of ${timed.file.name} has no samples.`);
  const server = new BlockServer(timed, stream, format, start, group);
  const sound = createSound({ ...format, length }, [], async (first, job) => {
    const block = newSamples(job, channels);
    await server.fetch(first / BLOCK, job, (samples) =>
      channelsOf(block).forEach((target, channel) => {
        for (let n = 0; n < BLOCK; n++) {
          const sample = samples[n * channels + channel];
          // A damaged float file can hold values that would spread through every filter after it.
          target[n] = Number.isFinite(sample) ? sample : 0;
        }
      }),
    );
    return block;
  });
  return { sound, end: () => server.end, [Symbol.asyncDispose]: () => server.close() };
}
