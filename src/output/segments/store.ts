// Finished segments, each a small Matroska file whose times count frames, with its checksums in a tag.
import { createCRC32 } from 'hash-wasm';
import type { Packet } from '../../matroska/model.ts';
import { openMatroska } from '../../matroska/reader.ts';
import { MatroskaWriter } from '../../matroska/writer.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { type WorkFolder, writeOrDiscard } from '../../platform/files.ts';
import type { EncodedFrame, EncodedVideo } from '../video/encoding.ts';

export interface Segment {
  readonly index: number;
  readonly first: number;
  /** The frame after its last. */
  readonly end: number;
}

const NAME = /^(\d+)_(\d+)-(\d+)\.mkv$/;
const TICK = 1e6;

export const nameOf = ({ index, first, end }: Segment): string => `${index}_${first}-${end}.mkv`;

export const segmentsNamed = (names: readonly string[]): Segment[] =>
  names.flatMap((name) => {
    const [, index, first, end] = NAME.exec(name)?.map(Number) ?? [];
    return end > first ? [{ index, first, end }] : [];
  });

export const framesIn = (segments: readonly Segment[]): number =>
  segments.reduce((sum, { first, end }) => sum + end - first, 0);

async function checksum(): Promise<{ add(frame: EncodedFrame): void; text(): string }> {
  const crc = await createCRC32();
  return {
    add: ({ frame, key, data }) => void crc.update(`${frame}${key}`).update(data),
    text: () => crc.digest(),
  };
}

/** `picture` gives a digest of the first frame that went into the encoder, and is called last. `step` is of a fit. */
export async function writeSegment(
  folder: WorkFolder,
  segment: Segment,
  { codec, frames }: EncodedVideo,
  picture: () => string,
  step?: number,
): Promise<void> {
  const file = await folder.create(nameOf(segment));
  await writeOrDiscard(file, async () => {
    const tracks = [{ number: 1, type: 'video' as const, ...codec }];
    const contents = { info: {}, tracks, editions: [], tags: [], attachments: [] };
    const writer = await MatroskaWriter.create(file, contents, { statistics: false, cues: false });
    const sum = await checksum();
    for await (const encoded of frames) {
      sum.add(encoded);
      await writer.add({ track: 1, time: encoded.frame * TICK, key: encoded.key, data: encoded.data });
    }
    const simple = Object.entries({
      PICTURE: picture(),
      FRAMES: sum.text(),
      ...(step !== undefined && { STEP: String(step) }),
    }).map(([name, value]) => ({ name, value }));
    await writer.finish({ tags: [{ targets: {}, simple }] });
  });
}

export async function readSegment(
  folder: WorkFolder,
  segment: Segment,
  signal: AbortSignal,
): Promise<EncodedVideo & { readonly picture: unknown; readonly step: number }> {
  const { tracks, tags, packets } = await openMatroska(await folder.open(nameOf(segment)));
  const damaged = () => new UserError(`The stored part of the export from frame ${segment.first} is damaged.`);
  const [picture, expected, step] = tags.at(0)?.simple.map(({ value }) => value) ?? [];
  if (tracks.length === 0) throw damaged();
  const frameOf = ({ time, key, data, release }: Packet): EncodedFrame => ({
    frame: Math.round(time / TICK),
    key,
    data,
    release,
  });
  async function* frames(): AsyncGenerator<EncodedFrame> {
    const sum = await checksum();
    for await (const packet of packets({ signal, lend: true })) {
      sum.add(frameOf(packet));
      yield frameOf(packet);
    }
    if (sum.text() !== expected) throw damaged();
  }
  return {
    codec: { codecId: tracks[0].codecId, codecPrivate: tracks[0].codecPrivate },
    frames: frames(),
    picture,
    step: Number(step),
  };
}

/** Whether an earlier run's segment is undamaged, and starts with the picture that this run would give it. */
export async function isReusable(
  folder: WorkFolder,
  segment: Segment,
  picture: string,
  signal: AbortSignal,
): Promise<boolean> {
  try {
    const stored = await readSegment(folder, segment, signal);
    if (stored.picture !== picture) return false;
    for await (const { release } of stored.frames) release?.();
    return true;
  } catch (error) {
    if (isUserError(error)) return false;
    throw error;
  }
}
