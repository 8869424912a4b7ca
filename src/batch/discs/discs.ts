// The kind of folder that holds Blu-ray and DVD folders, and DVD images.
import { type Choice, discId } from '../../dialects/media-json/choice.ts';
import { discsCalled, type DiscTitle, findDisc, findTitle } from '../../dialects/media-json/lookup.ts';
import { defaultChoices } from '../../dialects/media-json/main-titles.ts';
import { outputOf } from '../../dialects/media-json/naming.ts';
import { parseMediaJson } from '../../dialects/media-json/parse.ts';
import { projectFromEntry } from '../../dialects/media-json/to-project.ts';
import { type Disc, filesOf, originOf } from '../../media/discs/disc.ts';
import { listedTracks, openTitles, type TitleInput } from '../../media/discs/title-media.ts';
import { isUserError } from '../../platform/errors.ts';
import type { Folder } from '../../platform/folders.ts';
import { readText } from '../../sidecars/text.ts';
import { type Job, remuxOf } from '../job.ts';
import type { FolderKind } from '../kind.ts';
import { plannedTracks } from '../tracks.ts';
import { aboutName, findDiscs, holdsDiscs, isMediaJson, noDiscs } from './find-discs.ts';
import { titleFacts, titleName } from './words.ts';

type DiscJob = Job<readonly TitleInput[]>;

export interface DiscSettings {
  /** The media.json files to follow. With none, the folder's own is used, or else the main titles are taken. */
  readonly configs?: readonly { readonly name: string; readonly text: string }[];
  /** Only these discs. */
  readonly only?: readonly string[];
}

export interface DiscSurvey {
  readonly discs: readonly Disc[];
  /** Those for discs that are here have the ids that `discId` and the title itself give. */
  readonly choices: readonly Choice[];
}

async function configsOf(folder: Folder, { configs }: DiscSettings): Promise<DiscSettings['configs']> {
  if (configs) return configs;
  const name = folder.paths.find(isMediaJson);
  return name === undefined ? undefined : [{ name, text: (await readText(await folder.open(name))).text }];
}

function refused({ entry, title }: Pick<Choice, 'entry'> & Partial<Choice>, disc: Disc, problem: string): DiscJob {
  const output = outputOf({ ...entry, name: entry.name || disc.label });
  return {
    output,
    inputs: [disc.path || disc.name],
    origin: originOf(disc),
    part: title,
    project: remuxOf([]),
    tracks: [],
    warnings: [],
    problem,
  };
}

function jobOf(own: DiscTitle, { entry }: Choice, discs: readonly Disc[]): DiscJob {
  const named = { ...entry, name: entry.name || own.disc.label };
  const { titles, recipe, problem } = projectFromEntry(own, named, discs);
  const project = remuxOf(
    titles.map(({ name }) => name),
    recipe,
  );
  const sequences = titles.map((input) => [{ name: input.name, media: { tracks: listedTracks(input) } }]);
  return {
    output: outputOf(named),
    inputs: [...new Set([own, ...titles].flatMap(({ title }) => filesOf(title)))].filter(Boolean),
    origin: originOf(own.disc),
    part: own.title.id,
    about: `${titleName(own.title.id)}: ${titleFacts(own.title)}`,
    project,
    tracks: plannedTracks(project.recipe, sequences),
    warnings: [],
    problem,
    detail: titles,
  };
}

function planChoice(given: Choice, discs: readonly Disc[]): { choice: Choice; job: DiscJob } {
  let choice = given;
  try {
    const disc = findDisc(given.disc, discs);
    const title = findTitle(given.title, disc);
    choice = { ...given, disc: discId(disc, discs), title: title.id };
    const guessed = /feature/i.test(given.title)
      ? [`${given.title} is taken to be the longest title, ${title.id}.`]
      : [];
    return { choice, job: { ...jobOf({ disc, title }, given, discs), warnings: guessed } };
  } catch (error) {
    if (!isUserError(error)) throw error;
    return { choice, job: refused(given, discsCalled(given.disc, discs)[0], error.message) };
  }
}

export const discs: FolderKind<DiscSettings, readonly TitleInput[], DiscSurvey> = {
  recognise: holdsDiscs,

  async plan(folder, settings, { signal }) {
    const configs = await configsOf(folder, settings);
    const written = configs?.flatMap(({ name, text }) => parseMediaJson(name, text));
    const all = await findDiscs(folder, signal);
    if (all.length === 0) throw noDiscs(folder);
    const wanted = settings.only?.map((id) => findDisc(id, all)) ?? all;
    const choices = written ?? wanted.flatMap((disc) => (disc.problem ? [] : defaultChoices(disc, all)));
    const here = choices.filter(({ disc }) => discsCalled(disc, all).some((found) => wanted.includes(found)));
    const planned = here.map((choice) => planChoice(choice, all));

    const unused = wanted.filter((disc) => !here.some((choice) => discsCalled(choice.disc, all).includes(disc)));
    const absent = new Set(
      settings.only ? [] : choices.filter((choice) => !here.includes(choice)).map(({ disc }) => disc),
    );
    const locked = written
      ? []
      : unused.flatMap((disc) => (disc.problem ? [refused({ entry: {} }, disc, disc.problem)] : []));
    return {
      jobs: [...planned.map(({ job }) => job), ...locked],
      warnings: [
        ...wanted.flatMap(({ name, warnings }) => warnings.map((warning) => `${name}: ${warning}`)),
        ...(written ? [] : wanted.flatMap(aboutName)),
        ...[...absent].map((id) => `The disc "${id}" is not in ${folder.name}.`),
        ...unused.flatMap(({ name, problem }) =>
          written || !problem ? [problem ?? `No title of ${name} is chosen.`] : [],
        ),
      ],
      survey: { discs: all, choices: choices.map((choice) => planned[here.indexOf(choice)]?.choice ?? choice) },
    };
  },

  open: ({ detail = [] }, { folder, options }) => openTitles(detail, folder, options),
};
