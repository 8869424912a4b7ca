// Makes a template for a season from the mux of one of its episodes.
import { toArguments } from '../../dialects/mkvmerge/command.ts';
import type { MuxInput, MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { type Folder, nameOf, parentOf, stemOf } from '../../platform/folders.ts';
import { sidecarKind } from '../../sidecars/kind.ts';
import { episodeIn } from '../episodes.ts';
import { listed } from '../../platform/words.ts';
import { findMatches } from './finder.ts';
import { mapPlan } from '../../dialects/template/map-plan.ts';
import { numberToken } from '../../dialects/template/tokens.ts';

export interface Derived {
  /** The text of an option file. */
  readonly options: string;
  /** The names of the attachments that are not in the folder, which the template takes to be at its top. */
  readonly outside: readonly string[];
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

async function locate(file: InputFile, folder: Folder): Promise<string | undefined> {
  for (const path of folder.paths.filter((each) => nameOf(each) === file.name)) {
    const { size, modified } = await folder.open(path);
    if (size === file.size && modified === file.modified) return path;
  }
  return undefined;
}

/** An encoding, and the places of attachments, hold for one file only. So do tags that were typed in. */
const forAnyEpisode = (input: MuxInput): MuxInput => ({
  ...input,
  attachments: undefined,
  trackTags: undefined,
  tracks: Object.fromEntries(
    Object.entries(input.tracks).map(([id, options]) => [id, { ...options, charset: undefined, tags: undefined }]),
  ),
});

function withNumberToken(title: string, episode: number): string {
  const found = episodeIn(title);
  return found?.episode === episode ? `${title.slice(0, found.start)}EPNUM${title.slice(found.end)}` : title;
}

/** `files` are those that the plan names, and any that its chapters and tags were read from. */
export async function deriveTemplate(
  plan: MuxPlan,
  files: ReadonlyMap<string, InputFile>,
  folder: Folder,
): Promise<Derived> {
  const paths = new Map<string, string | undefined>();
  for (const [name, file] of files) paths.set(name, await locate(file, folder));
  const lost = plan.inputs.map(({ file }) => file).filter((name) => !paths.get(name));
  if (lost.length > 0) {
    throw new UserError(
      `${folder.name} does not hold ${listed(lost, 'or')}. Choose a folder that has all of the season's files in or below it.`,
    );
  }
  const first = plan.inputs[0].file;
  const episode = numberOf(paths.get(first) ?? '');
  if (episode === undefined)
    throw new UserError(`${first} has no episode number in its name, so the others cannot be found.`);

  const patterns = new Map<string, string>();
  const kinds = new Map<string, string | undefined>();
  for (const [name, file] of files) {
    const path = paths.get(name);
    patterns.set(name, path ? await bestPattern(path, episode, folder) : name);
    kinds.set(name, await sidecarKind(file));
  }
  const numbered = (kind: string) =>
    [...kinds.keys()].filter((name) => kinds.get(name) === kind && patterns.get(name)?.includes('EPNUM'));
  const chapters = plan.chapters && numbered('chapters').at(-1);
  const globalTags = plan.globalTags.length > 0 ? numbered('tags') : [];
  const [ownChapters, ownTags] = [
    plan.chapters !== undefined && !chapters,
    plan.globalTags.length > 0 && globalTags.length === 0,
  ];
  // Each episode gets the fonts that its own subtitles use.
  const attachments = plan.attachments.filter(({ file }) => kinds.get(file) !== 'font');
  const inputs = plan.inputs.map(forAnyEpisode).map((input) => ({
    ...input,
    noChapters: input.noChapters && !ownChapters,
    noGlobalTags: input.noGlobalTags && !ownTags,
  }));
  const general = mapPlan(
    {
      ...plan,
      inputs,
      chapters,
      globalTags,
      attachments,
      output: undefined,
      segmentUids: undefined,
      previousUid: undefined,
      nextUid: undefined,
    },
    { file: (name) => patterns.get(name) ?? name, text: (text) => text },
  );
  const title = plan.title && withNumberToken(plan.title, episode);
  const shared = general.inputs.map(({ file }) => file).filter((pattern) => !pattern.includes('EPNUM'));
  const notes = [
    ownChapters && 'The chapters that you edited are those of one episode, so each keeps its own.',
    (ownTags || plan.inputs.some(({ trackTags }) => trackTags)) &&
      'The tags that you edited are those of one episode, so each keeps its own.',
    shared.length > 0 && `Every episode gets the same ${listed(shared)}, as no episode number was found there.`,
    plan.inputs.some((input) => input.attachments) &&
      'Each episode keeps its own attachments, less the fonts that it does not use.',
  ];
  return {
    options: JSON.stringify(toArguments({ ...general, title }), undefined, 2),
    outside: attachments.map(({ file }) => file).filter((name) => !paths.get(name)),
    notes: notes.filter((note) => note !== false),
  };
}
