// Our end of the files that FFmpeg sees. `mounts.ts` is the other.
import { giveBack, readPooled } from '../../matroska/buffers.ts';
import type { InputFile, OutputFile } from '../../platform/files.ts';
import { Pipe } from './pipe.ts';
import { type Mount, RANGE_BYTES } from './protocol.ts';

/** Part of a file, which FFmpeg sees as a whole one. */
export interface FileRange {
  readonly file: InputFile;
  readonly start: number;
  readonly end: number;
}

export type Content = InputFile | FileRange | OutputFile | Pipe | AsyncIterable<Uint8Array>;

export interface Flow {
  readonly mount: Mount;
  readonly pipes: readonly Pipe[];
  /** Ends soon after the pipes do. Missing for a pipe of the caller's. */
  readonly done?: Promise<void>;
}

async function feed(pipe: Pipe, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  for await (const chunk of chunks) if (!(await pipe.write(chunk))) return;
  pipe.end();
}

async function* rangesIn(pipe: Pipe): AsyncGenerator<Float64Array> {
  const range = new Float64Array(2);
  while ((await pipe.readInto(new Uint8Array(range.buffer))) === RANGE_BYTES) yield range;
}

async function drain(pipe: Pipe, output: OutputFile): Promise<void> {
  for await (const [position, length] of rangesIn(pipe)) {
    const bytes = new Uint8Array(length);
    await pipe.readInto(bytes);
    await output.write(position, bytes);
  }
}

async function* answer(requests: Pipe, { file, start }: FileRange): AsyncGenerator<Uint8Array> {
  for await (const [position, length] of rangesIn(requests)) {
    const bytes = await readPooled(file, start + position, length);
    if (bytes.length < length) return;
    yield bytes;
    giveBack(bytes);
  }
}

/** `feedAhead` is how many bytes of an iterable are taken ahead of FFmpeg. */
export function flowOf(content: Content, feedAhead: number): Flow {
  if (content instanceof Pipe) return { mount: { kind: 'stream', ring: content.ring.buffer }, pipes: [content] };
  if ('read' in content) return flowOf({ file: content, start: 0, end: content.size }, feedAhead);
  const pipe = new Pipe('file' in content ? undefined : feedAhead);
  const ring = pipe.ring.buffer;
  if ('file' in content) {
    const requests = new Pipe(RANGE_BYTES);
    const mount = { kind: 'file', size: content.end - content.start, requests: requests.ring.buffer, ring } as const;
    return { mount, pipes: [pipe, requests], done: feed(pipe, answer(requests, content)) };
  }
  return 'commit' in content
    ? { mount: { kind: 'sink', ring }, pipes: [pipe], done: drain(pipe, content) }
    : { mount: { kind: 'stream', ring }, pipes: [pipe], done: feed(pipe, content) };
}
