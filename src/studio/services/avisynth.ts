import { MissingFiles } from '../../dialects/avisynth/call.ts';
import { type ScriptFiles, translateScript, type Translation } from '../../dialects/avisynth/to-project.ts';
import { baseName } from '../../platform/file-names.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { trimLines } from '../../sidecars/avisynth.ts';
import { statementsOf } from '../../sidecars/avisynth-tokens.ts';
import { readText } from '../../sidecars/text.ts';
import { current, fileNamed, holdMedia, keepOnly } from './inputs.ts';
import { engine } from './session.ts';
import type { OpeningNews } from './types.ts';

export interface ScriptRequest {
  readonly script: File;
  readonly files: readonly File[];
  /** The names of the files that the user has chosen for paths of the script. */
  readonly chosen: Readonly<Record<string, string>>;
  /** The name of the video for a script that opens none, or whose index is lost. */
  readonly video?: string;
}

/** Whether a script has Trims for the Cut workspace, and whether it calls anything else. */
export async function trimsOf(script: File): Promise<'none' | 'some' | 'only'> {
  const { text } = await readText(openWebFile(script));
  if (trimLines(text).length === 0) return 'none';
  const calls = statementsOf(text).flatMap(({ tokens }) => tokens.filter((_, at) => tokens[at + 1]?.text === '('));
  return calls.every((call) => call.text.toLowerCase() === 'trim') ? 'only' : 'some';
}

/** Gives the paths that it needs files for, if it cannot go on. With none, it needs a video of the user's choice. */
export async function translate(
  { script, files, chosen, video }: ScriptRequest,
  signal: AbortSignal,
  tell: (news: OpeningNews) => void,
): Promise<Translation | { needs: readonly string[] }> {
  const named = (path: string) => files.find(({ name }) => name.toLowerCase() === baseName(path).toLowerCase())?.name;
  const found: ScriptFiles = {
    locate: (path) => (Object.hasOwn(chosen, path) ? chosen[path] : named(path)),
    open: async (name) => fileNamed(files, name),
    media: async (name, options) => holdMedia(fileNamed(files, name), options),
  };
  // Closing an input is what stops its indexing.
  const stop = () => keepOnly(current.inUse);
  signal.addEventListener('abort', stop);
  const watcher = (current.watcher = { onProgress: (progress, file) => tell({ progress, file }), onFirstPicture() {} });
  try {
    const onProgress = (progress: number) => tell({ progress });
    return await translateScript(openWebFile(script), found, { engine, signal, onProgress, video });
  } catch (error) {
    if (error instanceof MissingFiles) return { needs: error.paths };
    throw error;
  } finally {
    signal.removeEventListener('abort', stop);
    if (current.watcher === watcher) current.watcher = undefined;
  }
}
