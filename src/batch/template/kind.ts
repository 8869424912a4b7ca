// One mkvmerge command for a whole season, with tokens where the episodes differ.
import { safeText, withExtension } from '../../platform/file-names.ts';
import { IDLE_OPTIONS, parseOptionFile } from '../../dialects/mkvmerge/option-file.ts';
import { toggle } from '../../dialects/mkvmerge/options/option.ts';
import { parseArguments } from '../../dialects/mkvmerge/parse-arguments.ts';
import type { MuxPlan, NewAttachment } from '../../dialects/mkvmerge/plan.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { type Folder, nameOf } from '../../platform/folders.ts';
import { guessedEncoding, readText } from '../../sidecars/text.ts';
import { parseEpisodes } from '../episodes.ts';
import { type Job, muxOf } from '../job.ts';
import type { FolderKind } from '../kind.ts';
import { partsOf, safePath } from '../names.ts';
import { listed } from '../../platform/words.ts';
import { findMatches, type Matches } from './finder.ts';
import { filesOf, mapPlan } from './map-plan.ts';
import { type Titles, titlesFor } from './titles.ts';
import { type Episode, fill, offsetIn, TOKEN } from './tokens.ts';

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

/** The MIME type that makes an attachment stand for every file of its folder. */
const WHOLE_FOLDER = 'batch/attachment';
const IGNORED = { ...IDLE_OPTIONS, aboutTheCommand: toggle('--quiet -q --gui-mode') };

const pathOf = ({ paths }: Folder, name: string) => paths.find((path) => path.toLowerCase() === name);

async function textOf(folder: Folder, name: string, warnings: string[]): Promise<string | undefined> {
  const path = pathOf(folder, name);
  if (!path) return undefined;
  const { text, encoding, guessed } = await readText(await folder.open(path));
  if (guessed) warnings.push(guessedEncoding(path, encoding));
  return text;
}

const isWholeFolder = ({ mimeType }: NewAttachment) => mimeType === WHOLE_FOLDER;
const everyFileBeside = ({ file }: NewAttachment) => file.replace(/[^/\\]*$/, '***');

/** The folders of a relative output are kept. Of an absolute one, only those that change with the episode. */
function outputOf(written: string, episode: Episode): string {
  const parts = partsOf(written.trim());
  const changing = parts.findIndex((part, index) => TOKEN.test(part) || index === parts.length - 1);
  const kept = /^([a-z]:)?[/\\]/i.test(written) ? parts.slice(changing) : parts;
  const path = kept.map((part) => fill(part, episode, safeText));
  const name = path.pop() ?? '';
  return safePath(...path, /\.(mk[vas]|mk3d|webm)$/i.test(name) ? name : `${name}.mkv`);
}

interface Template {
  readonly plan: MuxPlan;
  readonly folders: readonly string[];
  readonly matches: ReadonlyMap<string, Matches>;
}

function jobFor({ plan, folders, matches }: Template, episode: Episode): Job {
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
  return {
    output: plan.output ? outputOf(plan.output, episode) : safePath(withExtension(nameOf(inputs[0]), 'mkv')),
    inputs,
    mux,
    fonts: [],
    crc: nameOf(plan.output?.replaceAll('\\', '/') ?? '').includes('CRC'),
    warnings: empty.map((pattern) => `There is nothing to attach in ${fill(pattern, episode).slice(0, -4)}.`),
  };
}

function failedJob({ plan }: Template, episode: Episode, problem: string): Job {
  const output = outputOf(plan.output ?? 'Episode EPNUM', { ...episode, title: () => 'Untitled' });
  return { output, inputs: [], mux: muxOf(), tracks: [], warnings: [], problem };
}

function parseTemplate(name: string, text: string): { plan: MuxPlan; warnings: string[] } {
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

export const template: FolderKind<TemplateSettings, unknown, TemplateSurvey> = {
  recognise: (folder) => pathOf(folder, TEMPLATE_FILES.options) !== undefined,

  async plan(folder, settings) {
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
    const jobs = numbers.map((number) => {
      const episode = { number, digits, title: titleOf(number) };
      try {
        if (number + offset < 0) throw new UserError(`Episode ${number} would get the number ${number + offset}.`);
        return jobFor(parsed, episode);
      } catch (error) {
        if (!isUserError(error)) throw error;
        return failedJob(parsed, episode, error.message);
      }
    });
    return {
      jobs,
      warnings: [...guesses, ...warnings],
      survey: { options, titles, mkvTitles, output: written.output },
    };
  },
};
