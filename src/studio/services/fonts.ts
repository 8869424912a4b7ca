// Finds the fonts that subtitles use, for the Tracks and Batch workspaces.
import { chooseFonts, describeStyle } from '../../batch/fonts/choose.ts';
import type { FontPlace } from '../../sidecars/fonts/match.ts';
import { fontsIn } from '../../batch/fonts/places.ts';
import { openWebFolder } from '../../platform/browser/folders.ts';
import type { WebFolder } from '../../platform/folders.ts';
import { openWebFile } from '../../platform/web-file.ts';
import type { Project } from '../../project/project.ts';
import type { Recipe } from '../../project/schema.ts';
import { openDraft } from './inputs.ts';

/** Only the page can ask the browser for this computer's fonts. */
export type InstalledFonts = (families: readonly string[]) => Promise<File[]>;

export const installedPlace =
  (installed: InstalledFonts | undefined): FontPlace =>
  async (families) =>
    (await installed?.(families))?.map(openWebFile) ?? [];

export const fontFolders = (folders: readonly WebFolder[]): FontPlace[] =>
  folders.map((folder) => fontsIn(() => openWebFolder(folder)));

export interface FontReport {
  readonly fonts: readonly { readonly style: string; readonly file?: string; readonly lacks: readonly string[] }[];
  /** The files from the folders, which are to be attached. */
  readonly added: readonly File[];
  /** The project's, less the fonts that nothing uses. */
  readonly recipe: Recipe;
}

/** Undefined if the project keeps no styled subtitles. */
export async function find(
  { inputs, recipe }: Project,
  files: ReadonlyMap<string, File>,
  folders: readonly WebFolder[],
  signal: AbortSignal,
  installed?: InstalledFonts,
): Promise<FontReport | undefined> {
  const project = await openDraft({ inputs: [...inputs], recipe, files: [...files.values()] }, signal);
  const choice = await chooseFonts(project, [...fontFolders(folders), installedPlace(installed)], { signal });
  if (!choice) return undefined;
  const attachments = recipe.attachments?.filter(({ file }) => !choice.unusedFiles.includes(file));
  return {
    fonts: choice.matches
      .filter(({ file, use }) => file ?? use.characters.size > 0)
      .map(({ use, file, lacks }) => ({ style: describeStyle(use), file: file?.name, lacks })),
    added: choice.added.flatMap(({ webFile }) => webFile ?? []),
    recipe: { ...recipe, inputs: choice.inputs, attachments },
  };
}
