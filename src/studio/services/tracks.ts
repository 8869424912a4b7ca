// The Tracks workspace's work on files.
import { type MkvmergeJob, muxFromProject } from '../../dialects/mkvmerge/from-project.ts';
import type { Packet } from '../../matroska/model.ts';
import { isMatroska, openMatroska } from '../../matroska/reader.ts';
import type { Media } from '../../media/media.ts';
import { writeAllOrNone } from '../../output/all-or-none.ts';
import { extractAttachment, extractTrack } from '../../output/extract/extract.ts';
import { fractionMeter } from '../../output/progress.ts';
import { UserError } from '../../platform/errors.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { attachmentFrom } from '../../sidecars/attachments.ts';
import { creatorFor, type Destination, planOf } from './exports.ts';
import { openDraft } from './inputs.ts';
import type { Draft } from './types.ts';

async function mediaNamed(draft: Draft, name: string): Promise<Media> {
  const input = (await openDraft(draft)).sequences.flat().find((each) => each.name === name);
  if (!input) throw new UserError(`${name} is no longer in the project.`);
  return input.media;
}

export const mimeTypeOf = async (file: File): Promise<string> => (await attachmentFrom(openWebFile(file))).mimeType;

export async function segmentUidOf(file: File): Promise<Uint8Array> {
  const input = openWebFile(file);
  const uid = isMatroska(await input.read(0, 4)) ? (await openMatroska(input)).info.uid : undefined;
  if (!uid) throw new UserError(`${file.name} has no segment UID, so nothing can link to it.`);
  return uid;
}

/** `names` has a name for each of the track's extensions. Returns any warnings. */
export async function saveTrack(
  draft: Draft,
  { input, number, names }: { input: string; number: number; names: readonly string[] },
  destination: Destination,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<string[]> {
  const media = await mediaNamed(draft, input);
  const stored = await media.on('stored');
  const [track] = stored.tracks.filter((each) => each.number === number);
  const warnings = new Set<string>();
  const meter = fractionMeter({ duration: media.info.duration, size: media.file.size }, onProgress);
  async function* packets(): AsyncGenerator<Packet> {
    for await (const packet of stored.packets({ tracks: [number], signal, warn: (text) => warnings.add(text) })) {
      meter(packet);
      yield packet;
    }
  }
  await writeAllOrNone({ create: creatorFor(destination, draft), signal }, async (create) => {
    const outputs = [];
    for (const name of names) outputs.push(await create(name));
    outputs[0].inspection = await extractTrack(track, packets(), outputs);
  });
  return [...warnings];
}

export async function saveAttachment(
  draft: Draft,
  input: string,
  index: number,
  handle: FileSystemFileHandle,
): Promise<void> {
  const attachment = (await mediaNamed(draft, input)).attachments[index];
  await writeAllOrNone({ create: creatorFor(handle, draft) }, async (create) =>
    extractAttachment(attachment, await create(handle.name)),
  );
}

/** What has mkvmerge write the same file. */
export async function command(draft: Draft, output: string, signal: AbortSignal): Promise<MkvmergeJob> {
  const plan = await planOf(draft, 'mkv', signal);
  return muxFromProject(plan.project, plan, output);
}
