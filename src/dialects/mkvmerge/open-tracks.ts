import type { PacketSource } from '../../matroska/model.ts';
import { isMatroska, openMatroska } from '../../matroska/reader.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { importOnce } from '../../platform/import-once.ts';
import { sidecarKind } from '../../sidecars/kind.ts';
import { openSubtitles } from '../../sidecars/subtitles/open.ts';

const importOpenForeign = importOnce(() => import('../../media/tracks/open-foreign.ts'));

export interface OpenedSource extends PacketSource {
  /** `matroska`, a subtitle format such as `srt`, or the name of FFmpeg's demuxer. */
  readonly format: string;
  /** What was wrong with the file but did not stop it from opening. */
  readonly warnings: readonly string[];
  /** Of a text file. It is `guessed` if it is a legacy code page that nothing declared. */
  readonly encoding?: string;
  readonly guessed?: boolean;
}

export interface SourceOptions {
  readonly encoding?: string;
  /** Opens the file of this name, with another extension. VobSub keeps its pictures in one. */
  readonly sibling?: (extension: string) => Promise<InputFile>;
  readonly signal?: AbortSignal;
}

/** Opens any file that has tracks, going by its content and never by its name. */
export async function openTracks(
  file: InputFile,
  { encoding, sibling, signal }: SourceOptions = {},
): Promise<OpenedSource> {
  if (file.size === 0) throw new UserError(`${file.name} is empty.`);
  if (isMatroska(await file.read(0, 4))) return { ...(await openMatroska(file)), format: 'matroska' };
  const kind = await sidecarKind(file);
  if (!kind) return (await importOpenForeign()).openForeign(file, signal);
  const companion = kind === 'vobsub' ? await sibling?.(file.name.endsWith('.IDX') ? 'SUB' : 'sub') : undefined;
  const subtitles = await openSubtitles(file, { encoding, companion });
  if (!subtitles) throw new UserError(`${file.name} has no tracks: it is a ${kind} file.`);
  return subtitles;
}
