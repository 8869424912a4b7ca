// Makes a template for a season from the project of one of its episodes.
import { toArguments } from '../../dialects/mkvmerge/command.ts';
import { episodeSetUp, type EpisodeSetUp } from '../../dialects/template/from-project.ts';
import { filesOf, mapPlan } from '../../dialects/template/map-plan.ts';
import { numberToken } from '../../dialects/template/tokens.ts';
import { sampleHash } from '../../media/index/cache-key.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { extensionOf, type Folder, nameOf, parentOf, stemOf } from '../../platform/folders.ts';
import { listed } from '../../platform/words.ts';
import type { OpenProject } from '../../project/project.ts';
import { sidecarKind } from '../../sidecars/kind.ts';
import { episodeIn } from '../episodes.ts';
import { findMatches } from './finder.ts';

export interface Derived extends Pick<EpisodeSetUp, 'tracks'> {
  /** The text of an option file. */
  readonly options: string;
  /** The names of the attachments that are not in the folder, which the template takes to be at its top. */
  readonly outside: readonly string[];
  /** The names of the episode's fonts. Each episode gets those that its own subtitles use. */
  readonly fonts: readonly string[];
  /** What will differ from the episode that it was made from. */
  readonly notes: readonly string[];
}

const CHECKSUM = /(?<=[[(])[\da-f]{8}(?=[\])])/gi;
/** An extension, with any language and flags before it. */
const ENDING = /(\.([a-z]{2,3}(-\w+)?|forced|default))*\.\w+$/;

const numberOf = (path: string) => (episodeIn(stemOf(path)) ?? episodeIn(nameOf(parentOf(path))))?.episode;

/** The patterns that a path might stand for, from the strictest to the loosest. */
function patternsFor(path: string, number: number, offset: number): string[] {
  const loosenings: ((rest: string, isFile: boolean) => string)[] = [
    (rest) => rest,
    (rest) => rest.replace(CHECKSUM, '**'),
    (rest, isFile) => `**${(isFile && ENDING.exec(rest)?.[0]) || ''}`,
    (rest, isFile) => `**${(isFile && /\.\w+$/.exec(rest)?.[0]) || ''}`,
  ];
  const parts = path.split('/');
  return loosenings.map((loosen) =>
    parts
      .map((part, index) => {
        const isFile = index === parts.length - 1;
        const found = episodeIn(isFile ? stemOf(part) : part);
        if (found?.episode !== number || (!isFile && /season|series|disc/i.test(part))) return part;
        return part.slice(0, found.start) + numberToken(offset) + loosen(part.slice(found.end), isFile);
      })
      .join('/'),
  );
}

/** The strictest pattern of those that single out a file for the most episodes. */
async function bestPattern(path: string, episode: number, folder: Folder): Promise<string> {
  const number = numberOf(path);
  if (number === undefined) return path;
  let best = { pattern: path, count: 0 };
  for (const pattern of patternsFor(path, number, number - episode)) {
    const matches = await findMatches(pattern, folder);
    const singled = matches.episodes.filter(
      (each) => matches.of({ number: each, digits: 2, title: String }).length === 1,
    );
    if (singled.includes(episode) && singled.length > best.count) best = { pattern, count: singled.length };
  }
  return best.pattern;
}

/** A file may have got another name in the project, and another time when it was stored with it. */
async function locate(file: InputFile, folder: Folder): Promise<string | undefined> {
  const namesakes = folder.paths.filter((path) => nameOf(path) === file.name);
  const alike = folder.paths.filter((path) => extensionOf(path) === extensionOf(file.name));
  const hash = await sampleHash(file);
  for (const path of new Set([...namesakes, ...alike])) {
    const other = await folder.open(path);
    if (other.size === file.size && (await sampleHash(other)) === hash) return path;
  }
  return undefined;
}

function withNumberToken(title: string, episode: number): string {
  const found = episodeIn(title);
  return found?.episode === episode ? `${title.slice(0, found.start)}EPNUM${title.slice(found.end)}` : title;
}

export async function deriveTemplate(project: OpenProject, folder: Folder): Promise<Derived> {
  const { recipe } = project;
  const { mux, tracks } = episodeSetUp(project);
  const paths = new Map<string, string | undefined>();
  const fonts: string[] = [];
  for (const name of filesOf(mux)) {
    const file = await project.files.open(name);
    if ((await sidecarKind(file)) === 'font') fonts.push(name);
    else paths.set(name, await locate(file, folder));
  }
  const lost = mux.inputs.map(({ file }) => file).filter((name) => !paths.get(name));
  if (lost.length > 0) {
    throw new UserError(
      `${folder.name} does not hold ${listed(lost, 'or')}. Choose a folder that has all of the season's files in or below it.`,
    );
  }
  const first = mux.inputs[0].file;
  const episode = numberOf(paths.get(first) ?? '');
  if (episode === undefined)
    throw new UserError(`${first} has no episode number in its name, so the others cannot be found.`);

  const patterns = new Map<string, string>();
  for (const [name, path] of paths) patterns.set(name, path ? await bestPattern(path, episode, folder) : name);
  const isNumbered = (name = '') => patterns.get(name)?.includes('EPNUM');
  const chapters = isNumbered(mux.chapters) ? mux.chapters : undefined;
  const globalTags = mux.globalTags.filter(isNumbered);
  const attachments = mux.attachments.filter(({ file }) => !fonts.includes(file));
  // An episode's chapter file takes the place of its own chapters, as it does in the project.
  const inputs = mux.inputs.map((input) =>
    chapters && !recipe.keep?.chapters ? { ...input, noChapters: true } : input,
  );
  const general = mapPlan(
    { ...mux, inputs, chapters, globalTags, attachments, title: mux.title && withNumberToken(mux.title, episode) },
    { file: (name) => patterns.get(name) ?? name, text: (text) => text },
  );
  const shared = general.inputs.map(({ file }) => file).filter((pattern) => !pattern.includes('EPNUM'));
  const hasOwnTags = recipe.tags ?? recipe.tracks?.some(({ tags }) => Array.isArray(tags));
  const notes = [
    (recipe.editions ?? recipe.chapters ?? mux.chapters !== chapters) &&
      'The chapters that you edited are those of one episode, so each keeps its own.',
    (hasOwnTags || globalTags.length < mux.globalTags.length) &&
      'The tags that you edited are those of one episode, so each keeps its own.',
    (recipe.trims ?? recipe.shared ?? recipe.steps?.some(({ ranges }) => ranges)) &&
      'The cuts, and the steps for some frames only, are those of one episode, so they are left out.',
    shared.length > 0 && `Every episode gets the same ${listed(shared)}, as no episode number was found there.`,
    Object.values(recipe.inputs ?? {}).some((input) => input.attachments) &&
      'Each episode keeps its own attachments, less the fonts that it does not use.',
  ];
  return {
    options: JSON.stringify(toArguments(general), undefined, 2),
    tracks,
    outside: [...paths.keys()].filter((name) => !paths.get(name) && filesOf(general).includes(name)),
    fonts,
    notes: notes.filter((note) => typeof note === 'string'),
  };
}
