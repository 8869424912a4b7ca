// The Tracks workspace's work on files.
import type { Attachment, Contents, Edition, Packet, Tag } from '../../matroska/model.ts';
import { withoutStatistics } from '../../matroska/statistics.ts';
import { writeAllOrNone } from '../../output/all-or-none.ts';
import { attachmentFrom } from '../../dialects/mkvmerge/attachments.ts';
import { codecName } from '../../media/codec-names.ts';
import type { MuxEnvironment } from '../../dialects/mkvmerge/environment.ts';
import { extractAttachment, extractedExtensions, extractTrack } from '../../output/extract/extract.ts';
import { withExtension } from '../../platform/file-names.ts';
import { type OpenedSource, openTracks } from '../../dialects/mkvmerge/open-tracks.ts';
import type { MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import { progressMeter } from '../../dialects/mkvmerge/progress.ts';
import { runMux } from '../../dialects/mkvmerge/run.ts';
import { createFolderOutput, createHandleOutput } from '../../platform/browser/output.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { parseChapters } from '../../sidecars/chapters.ts';
import { sidecarKind } from '../../sidecars/kind.ts';
import { parseTags } from '../../sidecars/tags.ts';
import { readText } from '../../sidecars/text.ts';

/** By the names that a plan uses. */
export type Files = ReadonlyMap<string, File>;

/** One file, or a folder for several. */
export type Destination = FileSystemFileHandle | FileSystemDirectoryHandle;

export interface SourceRef {
  readonly name: string;
  readonly charset?: string;
}

export type AttachmentFacts = Omit<Attachment, 'read'>;

export interface SourceFacts
  extends Omit<Contents, 'tracks' | 'attachments'>, Pick<OpenedSource, 'warnings' | 'encoding' | 'guessed'> {
  readonly tracks: readonly (Contents['tracks'][number] & { codec: string; extensions: readonly string[] })[];
  readonly attachments: readonly AttachmentFacts[];
  /** Some lines of a text file, by which to judge its encoding. */
  readonly sample?: string;
}

export type Finding =
  | { kind: 'source'; facts: SourceFacts }
  | { kind: 'chapters'; editions: Edition[]; guessedEncoding?: string }
  | { kind: 'tags'; tags: Tag[] }
  | { kind: 'attachment'; facts: AttachmentFacts };

const SAMPLE_LINES = 3;
const SAMPLE_LENGTH = 160;

export async function fileNamed(files: Files, name: string): Promise<InputFile> {
  const file = files.get(name);
  if (!file) throw new UserError(`${name} is needed too: add it along with the other files.`);
  return openWebFile(file);
}

async function sourceNamed(files: Files, { name, charset }: SourceRef, signal?: AbortSignal): Promise<OpenedSource> {
  const sibling = (extension: string) => fileNamed(files, withExtension(name, extension));
  return openTracks(await fileNamed(files, name), { encoding: charset, sibling, signal });
}

const creatorFor = (destination: Destination) => (name: string) =>
  destination.kind === 'file' ? createHandleOutput(destination) : createFolderOutput(destination, name);

const attachmentFacts = ({ name, mimeType, description, size }: Attachment): AttachmentFacts => ({
  name,
  mimeType,
  description,
  size,
});

/** Plain ASCII looks the same in every encoding, so lines with other letters are shown. */
async function sampleOf(source: OpenedSource): Promise<string> {
  const lines: string[] = [];
  for await (const { data } of source.packets()) {
    if (!data.some((byte) => byte > 127)) continue;
    const text = new TextDecoder().decode(data).replace(source.format === 'ass' ? /^([^,]*,){8}/ : '', '');
    if (lines.push(text.replace(/\s+/g, ' ').slice(0, SAMPLE_LENGTH)) === SAMPLE_LINES) break;
  }
  return lines.join('\n');
}

export async function describeSource(files: Files, ref: SourceRef, signal?: AbortSignal): Promise<SourceFacts> {
  const source = await sourceNamed(files, ref, signal);
  const { info, editions, warnings, encoding, guessed } = source;
  return {
    ...{ info, editions, warnings, encoding, guessed },
    tracks: source.tracks.map((track) => ({
      ...track,
      codec: codecName(track),
      extensions: extractedExtensions(track),
    })),
    tags: withoutStatistics(source.tags),
    attachments: source.attachments.map(attachmentFacts),
    sample: encoding && (await sampleOf(source)),
  };
}

export const describeAttachment = async (file: File): Promise<AttachmentFacts> =>
  attachmentFacts(await attachmentFrom(openWebFile(file)));

/** Tells from a file's content what it is good for. */
export async function examine(files: Files, ref: SourceRef, signal?: AbortSignal): Promise<Finding> {
  const file = await fileNamed(files, ref.name);
  const kind = await sidecarKind(file);
  if (kind === 'tags') return { kind, tags: parseTags(file.name, (await readText(file)).text) };
  if (kind === 'chapters') {
    const { text, encoding, guessed } = await readText(file, { encoding: ref.charset });
    return {
      kind,
      editions: parseChapters(file.name, text),
      guessedEncoding: guessed || ref.charset ? encoding : undefined,
    };
  }
  const attachment = file.size > 0 ? await attachmentFrom(file) : undefined;
  if (attachment && /^(font|image)\//.test(attachment.mimeType))
    return { kind: 'attachment', facts: attachmentFacts(attachment) };
  return { kind: 'source', facts: await describeSource(files, ref, signal) };
}

type Progress = NonNullable<MuxEnvironment['progress']>;

export async function write(
  plan: MuxPlan,
  files: Files,
  destination: Destination,
  signal: AbortSignal,
  progress: Progress,
): Promise<{ names: string[]; warnings: string[] }> {
  const warnings = new Set<string>();
  const open = (name: string) => fileNamed(files, name);
  const names = await runMux(plan, {
    open,
    create: creatorFor(destination),
    warn: (text) => warnings.add(text),
    progress,
    signal,
  });
  return { names, warnings: [...warnings] };
}

/** `names` has a name for each of the track's extensions. Returns any warnings. */
export async function saveTrack(
  files: Files,
  ref: SourceRef & { id: number; names: string[] },
  destination: Destination,
  signal: AbortSignal,
  progress: Progress,
): Promise<string[]> {
  const source = await sourceNamed(files, ref, signal);
  const track = source.tracks[ref.id];
  const warnings = new Set<string>();
  const meter = progressMeter(
    { duration: source.info.duration, size: (await fileNamed(files, ref.name)).size },
    progress,
  );
  async function* packets(): AsyncGenerator<Packet> {
    for await (const packet of source.packets({ tracks: [track.number], signal, warn: (text) => warnings.add(text) })) {
      meter(packet);
      yield packet;
    }
  }
  await writeAllOrNone({ create: creatorFor(destination) }, async ({ create }) => {
    const outputs = [];
    for (const name of ref.names) outputs.push(await create(name));
    outputs[0].inspection = await extractTrack(track, packets(), outputs);
  });
  return [...warnings];
}

export async function saveAttachment(
  files: Files,
  ref: SourceRef & { index: number },
  destination: FileSystemFileHandle,
): Promise<void> {
  const attachment = (await sourceNamed(files, ref)).attachments[ref.index];
  await writeAllOrNone({ create: creatorFor(destination) }, async ({ create }) =>
    extractAttachment(attachment, await create(destination.name)),
  );
}
