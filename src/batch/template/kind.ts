// One mkvmerge command for a whole season, with tokens where the episodes differ.
import type { MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import { filesOf, mapPlan } from '../../dialects/template/map-plan.ts';
import {
  everyFileBeside,
  isWholeFolder,
  outputOf,
  parseTemplate,
  projectOfEpisode,
} from '../../dialects/template/template.ts';
import { type Titles, titlesFor } from '../../dialects/template/titles.ts';
import { type Episode, fill, offsetIn } from '../../dialects/template/tokens.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { withExtension } from '../../platform/file-names.ts';
import { type Folder, nameOf } from '../../platform/folders.ts';
import { orWarn } from '../../platform/or-warn.ts';
import { safePath } from '../../platform/paths.ts';
import { listed } from '../../platform/words.ts';
import type { ProjectFiles } from '../../project/project.ts';
import { guessedEncoding, readText } from '../../sidecars/text.ts';
import { parseEpisodes } from '../episodes.ts';
import { type Job, remuxOf } from '../job.ts';
import type { FolderKind } from '../kind.ts';
import { outlineOf } from '../outline.ts';
import { findMatches, type Matches } from './finder.ts';

/** What is left out is read from options.json, titles.txt and mkvtitles.txt in the folder. */
export interface TemplateSettings extends Titles {
  /** The text of an mkvmerge option file. */
  readonly options?: string;
  /** What to call that file in messages. */
  readonly optionsName?: string;
  /** As in `5-8,1-4,9`. By default, all that the first input is found for. */
  readonly episodes?: string;
  /** In place of the template's own output name. */
  readonly output?: string;
}

export interface TemplateSurvey extends Titles {
  readonly options: string;
  readonly output?: string;
}

const TEMPLATE_FILES = { options: 'options.json', titles: 'titles.txt', mkvTitles: 'mkvtitles.txt' };

const pathOf = ({ paths }: Folder, name: string) => paths.find((path) => path.toLowerCase() === name);

async function textOf(folder: Folder, name: string, warnings: string[]): Promise<string | undefined> {
  const path = pathOf(folder, name);
  if (!path) return undefined;
  const { text, encoding, guessed } = await readText(await folder.open(path));
  if (guessed) warnings.push(guessedEncoding(path, encoding));
  return text;
}

interface Template {
  readonly plan: MuxPlan;
  readonly folders: readonly string[];
  readonly matches: ReadonlyMap<string, Matches>;
}

async function jobFor(
  { plan, folders, matches }: Template,
  episode: Episode,
  files: ProjectFiles,
  signal?: AbortSignal,
): Promise<Job> {
  const candidates = (pattern: string) => matches.get(pattern)?.of(episode) ?? [];
  function file(pattern: string): string {
    const found = candidates(pattern);
    if (found.length === 1) return found[0];
    const wanted = fill(pattern, episode);
    throw new UserError(
      found.length === 0 ? `No file matches ${wanted}.` : `${wanted} matches more than one file: ${listed(found)}.`,
    );
  }
  const mux = mapPlan(plan, { file, text: (text) => fill(text, episode) });
  const inputs = filesOf(mux);
  mux.attachments.push(...folders.flatMap(candidates).map((path) => ({ file: path })));
  const empty = folders.filter((pattern) => candidates(pattern).length === 0);
  const problems: string[] = [];
  const { project = remuxOf([]), warnings = [] } = (await orWarn(projectOfEpisode(mux, files, signal), problems)) ?? {};
  return {
    output: plan.output ? outputOf(plan.output, episode) : safePath(withExtension(nameOf(inputs[0]), 'mkv')),
    inputs,
    part: String(episode.number),
    project,
    problem: problems.at(0),
    fonts: [],
    crc: nameOf(plan.output?.replaceAll('\\', '/') ?? '').includes('CRC'),
    warnings: [
      ...warnings,
      ...empty.map((pattern) => `There is nothing to attach in ${fill(pattern, episode).slice(0, -4)}.`),
    ],
  };
}

function failedJob({ plan }: Template, episode: Episode, problem: string): Job {
  const output = outputOf(plan.output ?? 'Episode EPNUM', { ...episode, title: () => 'Untitled' });
  return { output, inputs: [], part: String(episode.number), project: remuxOf([]), tracks: [], warnings: [], problem };
}

export const template: FolderKind<TemplateSettings, unknown, TemplateSurvey> = {
  recognise: (folder) => pathOf(folder, TEMPLATE_FILES.options) !== undefined,

  async plan(folder, settings, { signal }) {
    const guesses: string[] = [];
    const read = async (key: keyof typeof TEMPLATE_FILES) =>
      settings[key] ?? textOf(folder, TEMPLATE_FILES[key], guesses);
    const [options, titles, mkvTitles] = await Promise.all([read('options'), read('titles'), read('mkvTitles')]);
    if (options === undefined) throw new UserError(`A template is needed, and ${folder.name} has no options.json.`);
    const { plan: written, warnings } = parseTemplate(settings.optionsName ?? TEMPLATE_FILES.options, options);
    const plan = {
      ...written,
      output: settings.output ?? written.output,
      title: written.title || (titles || mkvTitles ? 'MKVTITLE' : written.title),
      attachments: written.attachments.filter((attachment) => !isWholeFolder(attachment)),
    };
    const folders = [...new Set(written.attachments.filter(isWholeFolder).map(everyFileBeside))];
    const matches = new Map<string, Matches>();
    for (const pattern of [...filesOf(plan), ...folders]) matches.set(pattern, await findMatches(pattern, folder));
    const parsed = { plan, folders, matches };

    const leading = filesOf(plan).find((file) => file.includes('EPNUM')) ?? '';
    const found = matches.get(leading)?.episodes ?? [];
    const { numbers, digits } =
      settings.episodes === undefined ? { numbers: found, digits: 2 } : parseEpisodes(settings.episodes);
    if (numbers.length === 0) throw new UserError(`No file in ${folder.name} matches ${leading}.`);
    const offset = offsetIn(plan.output ?? '');
    const titleOf = titlesFor({ titles, mkvTitles }, { asked: numbers, found }, offset);
    const files: ProjectFiles = {
      open: folder.open,
      media: async (name, reading) => outlineOf(await folder.open(name), reading),
    };
    const jobs: Job[] = [];
    for (const number of numbers) {
      signal?.throwIfAborted();
      const episode = { number, digits, title: titleOf(number) };
      try {
        if (number + offset < 0) throw new UserError(`Episode ${number} would get the number ${number + offset}.`);
        jobs.push(await jobFor(parsed, episode, files, signal));
      } catch (error) {
        if (!isUserError(error)) throw error;
        jobs.push(failedJob(parsed, episode, error.message));
      }
    }
    return {
      jobs,
      warnings: [...guesses, ...warnings],
      survey: { options, titles, mkvTitles, output: written.output },
    };
  },
};
