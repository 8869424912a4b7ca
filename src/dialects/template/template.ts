// A template is an mkvmerge option file with tokens where the episodes differ. Each episode's is a project.
import { isUserError, UserError } from '../../platform/errors.ts';
import { safeText } from '../../platform/file-names.ts';
import { partsOf, safePath } from '../../platform/paths.ts';
import type { Project, ProjectFiles } from '../../project/project.ts';
import { IDLE_OPTIONS, parseOptionFile } from '../mkvmerge/option-file.ts';
import { toggle } from '../mkvmerge/options/option.ts';
import { parseArguments } from '../mkvmerge/parse-arguments.ts';
import type { MuxPlan, NewAttachment } from '../mkvmerge/plan.ts';
import { projectFromMux } from '../mkvmerge/to-project.ts';
import { filesOf } from './map-plan.ts';
import { type Episode, fill, TOKEN } from './tokens.ts';

/** The MIME type that makes an attachment stand for every file of its folder. */
const WHOLE_FOLDER = 'batch/attachment';
const IGNORED = { ...IDLE_OPTIONS, aboutTheCommand: toggle('--quiet -q --gui-mode') };

export const isWholeFolder = ({ mimeType }: NewAttachment): boolean => mimeType === WHOLE_FOLDER;
export const everyFileBeside = ({ file }: NewAttachment): string => file.replace(/[^/\\]*$/, '***');

/** The folders of a relative output are kept. Of an absolute one, only those that change with the episode. */
export function outputOf(written: string, episode: Episode): string {
  const parts = partsOf(written.trim());
  const changing = parts.findIndex((part, index) => TOKEN.test(part) || index === parts.length - 1);
  const kept = /^([a-z]:)?[/\\]/i.test(written) ? parts.slice(changing) : parts;
  const path = kept.map((part) => fill(part, episode, safeText));
  const name = path.pop() ?? '';
  return safePath(...path, /\.(mk[vas]|mk3d|webm)$/i.test(name) ? name : `${name}.mkv`);
}

export function parseTemplate(name: string, text: string): { plan: MuxPlan; warnings: string[] } {
  const words = parseOptionFile(name, text);
  try {
    const { plan, warnings } = parseArguments(words, IGNORED);
    if (plan.inputs.length === 0) throw new UserError('No input file is named.');
    if (!filesOf(plan).some((file) => file.includes('EPNUM'))) {
      throw new UserError("No file's name has EPNUM in it. Write that in place of the episode's number.");
    }
    return { plan, warnings };
  } catch (error) {
    throw isUserError(error) ? new UserError(`${name}: ${error.message}`) : error;
  }
}

/**
 * `mux` is the template with one episode's files filled in. Its track ids become the tracks that they stand for there,
 * so `files` need give no more of an input than the list of its tracks.
 */
export async function projectOfEpisode(
  mux: MuxPlan,
  files: ProjectFiles,
  signal?: AbortSignal,
): Promise<{ project: Project; warnings: readonly string[] }> {
  using translation = await projectFromMux(mux, files, signal);
  const { inputs, recipe } = translation.project;
  // A DVD's subtitles show only with their first line, which may come long after the start.
  const late = mux.inputs
    .filter(
      ({ file, appended, noSubtitles, subtitles }) =>
        /\.(vob|mpe?g)$/i.test(file) && !appended && !noSubtitles && !subtitles,
    )
    .map(({ file }) => ({ from: { file, type: 'subtitles', others: true } as const }));
  const tracks = [...(recipe.tracks ?? []), ...late];
  return { project: { inputs, recipe: { ...recipe, tracks } }, warnings: translation.warnings };
}
