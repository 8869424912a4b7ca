// Finds the fonts that subtitles use, for the Tracks and Batch workspaces.
import { chooseFonts, describeStyle, type FontChoice, openFontBearers } from '../../batch/fonts/choose.ts';
import type { FontPlace } from '../../batch/fonts/match.ts';
import { fontsIn } from '../../batch/fonts/places.ts';
import type { MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import { openWebFolder } from '../../platform/browser/folders.ts';
import type { WebFolder } from '../../platform/folders.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { fileNamed, type Files } from './mux.ts';

/** Only the page can ask the browser for this computer's fonts. */
export type InstalledFonts = (families: readonly string[]) => Promise<File[]>;

export const installedPlace =
  (installed: InstalledFonts | undefined): FontPlace =>
  async (families) =>
    (await installed?.(families))?.map(openWebFile) ?? [];

export const fontFolders = (folders: readonly WebFolder[]): FontPlace[] =>
  folders.map((folder) => fontsIn(() => openWebFolder(folder)));

export interface FontReport extends Pick<FontChoice, 'inherited' | 'unusedFiles'> {
  readonly fonts: readonly { readonly style: string; readonly file?: string; readonly lacks: readonly string[] }[];
  readonly added: readonly File[];
}

/** Undefined if the plan keeps no styled subtitles. */
export async function find(
  plan: MuxPlan,
  files: Files,
  folders: readonly WebFolder[],
  signal: AbortSignal,
  installed?: InstalledFonts,
): Promise<FontReport | undefined> {
  const environment = { open: (name: string) => fileNamed(files, name), warn: () => undefined, signal };
  const places = [...fontFolders(folders), installedPlace(installed)];
  const choice = await chooseFonts(plan, await openFontBearers(plan, environment), places, environment);
  return (
    choice && {
      fonts: choice.matches
        .filter(({ file, use }) => file ?? use.characters.size > 0)
        .map(({ use, file, lacks }) => ({ style: describeStyle(use), file: file?.name, lacks })),
      added: choice.added.flatMap(({ webFile }) => webFile ?? []),
      inherited: choice.inherited,
      unusedFiles: choice.unusedFiles,
    }
  );
}
