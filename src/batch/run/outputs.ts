// Where a job writes, given what is in the output folder already.
import { openMatroska } from '../../matroska/reader.ts';
import { sampleHash } from '../../media/index/cache-key.ts';
import { UserError } from '../../platform/errors.ts';
import { numberedName } from '../../platform/file-names.ts';
import type { InputFile } from '../../platform/files.ts';
import { type Folder, joinPath, nameOf, type OutputFolder, parentOf } from '../../platform/folders.ts';
import { writesSeveralFiles } from '../../project/settings.ts';
import { groupBy } from '../../platform/group.ts';
import type { Identity } from '../identity.ts';
import type { Job } from '../job.ts';
import { escaped, folded, withNumber } from '../../platform/paths.ts';
import { orWarn } from '../../platform/or-warn.ts';
import { readStamp } from '../stamp.ts';
import { aroundChecksum, wantsChecksum } from './whole-files.ts';

/** A private character, which stands for the name of a chapter. */
const ANY_CHAPTER = '\ue000';

/**
 * What a file is to a job: its very output, one made from the same origin with other settings, that of another
 * origin, or one that does not say.
 */
type Relation = 'same' | 'outdated' | 'other' | 'unknown';

export interface Replacing {
  /** Replaces whatever has the output's name. */
  readonly force?: boolean;
  /** Replaces what a batch made of the same video with other settings. */
  readonly update?: boolean;
  /** The job is known to have written these before it was changed, whether or not they are stamped. */
  readonly outdated?: readonly string[];
}

export interface PlaceContext extends Replacing {
  readonly folder: Folder;
  readonly outputs: OutputFolder;
}

export interface Place {
  /** The job's output, with a number if another video's has that name. */
  readonly output: string;
  /** The files that are there, to be left or replaced. */
  readonly existing: readonly string[];
  readonly skipped: boolean;
  readonly warnings: readonly string[];
}

function isSplit({ project, treatment }: Job): boolean {
  const given = typeof treatment?.recipe === 'object' ? treatment.recipe.split : undefined;
  return writesSeveralFiles({ ...project.recipe, split: project.recipe.split ?? given });
}

/** The files that have the name of a job's output. Of a split, the first stands for all, as they appear together. */
async function existingOutputs(job: Job, folder: OutputFolder): Promise<string[]> {
  if (!wantsChecksum(job) && !isSplit(job)) return (await folder.has(job.output)) ? [job.output] : [];
  const name = isSplit(job) ? numberedName(nameOf(job.output), 1, ANY_CHAPTER) : nameOf(job.output);
  const source = (wantsChecksum(job) ? aroundChecksum(name) : [name])
    .map((part) => escaped(folded(part)))
    .join('[\\da-f]{8}');
  const expression = new RegExp(`^${source.replaceAll(ANY_CHAPTER, '.*')}$`, 's');
  const parent = parentOf(job.output);
  return (await folder.list(parent))
    .filter((each) => expression.test(folded(each)))
    .map((each) => joinPath(parent, each));
}

async function relationOf(file: InputFile, job: Job, identity: Identity, sources: Folder): Promise<Relation> {
  const source = await sources.open(job.inputs[0]);
  const isCopy = source.size === file.size && (await sampleHash(source)) === (await sampleHash(file));
  if (isCopy) return job.copy ? 'same' : 'outdated';
  const stamp = await readStamp(file);
  if (!stamp) return job.copy ? 'other' : 'unknown';
  if (stamp.origin !== identity.origin) return 'other';
  return stamp.settings === identity.settings ? 'same' : 'outdated';
}

async function formerOutput({ output, formerName, project }: Job, outputs: OutputFolder): Promise<string | undefined> {
  const path = formerName && joinPath(parentOf(output), formerName);
  if (!path || !(await outputs.has(path))) return undefined;
  const former = await orWarn(outputs.open(path).then(openMatroska), []);
  return former?.info.date?.getTime() === Date.parse(project.recipe.date ?? '') ? path : undefined;
}

/** A job is never skipped for the sake of another video's file that has its name. */
export async function placeOf(job: Job, identity: Identity, context: PlaceContext): Promise<Place> {
  const { folder, outputs, force, update, outdated } = context;
  const taken: string[] = [];
  for (let number = 0; ; number++) {
    const output = number === 0 ? job.output : withNumber(job.output, number);
    const existing = await existingOutputs({ ...job, output }, outputs);
    if (existing.length === 0 && number === 0) {
      const former = force ? undefined : await formerOutput(job, outputs);
      return { output, existing: former ? [former] : [], skipped: former !== undefined, warnings: [] };
    }
    if (existing.length === 0) {
      if (force) return { output: job.output, existing: taken, skipped: false, warnings: [] };
      return {
        output,
        existing,
        skipped: false,
        warnings: [`${taken[0]} is made from another file, so this one gets a number.`],
      };
    }
    const relations: Relation[] = [];
    for (const path of existing) {
      await checkNotSource(path, job, identity, context);
      relations.push(await relationOf(await outputs.open(path), job, identity, folder));
    }
    const own = existing.filter((_, i) => relations[i] !== 'other' && (number === 0 || relations[i] !== 'unknown'));
    if (number === 0) taken.push(...existing);
    if (own.length === 0) continue;
    const isKnown = own.some((path) => outdated?.includes(path));
    const isOutdated = !relations.includes('same') && (relations.includes('outdated') || isKnown);
    const skipped = !force && !(isOutdated && (update || isKnown));
    const warnings = skipped && isOutdated ? [`${own[0]} was made with other settings or other files.`] : [];
    return { output, existing: own, skipped, warnings };
  }
}

const sourceNames = new WeakMap<Folder, Map<string, string[]>>();

/**
 * Throws if a file in the output folder is one of the batch's own sources. A browser gives no paths to compare, so
 * files are known by their name, size and time.
 */
export async function checkNotSource(
  path: string,
  job: Job,
  { origin }: Identity,
  { folder: sources, outputs }: PlaceContext,
): Promise<void> {
  const existing = await outputs.open(path).catch(() => undefined);
  if (!existing?.size) return;
  // The folder's listing has the job's own earlier output too, if that was written there.
  const isOwn = (await readStamp(existing))?.origin === origin;
  const keyOf = (each: string) => folded(nameOf(each));
  const byName = sourceNames.get(sources) ?? groupBy(sources.paths, (each) => [keyOf(each)]);
  sourceNames.set(sources, byName);
  const namesakes = [
    ...job.inputs.filter((each) => keyOf(each) === keyOf(path)),
    ...((!isOwn && byName.get(keyOf(path))) || []),
  ];
  for (const namesake of namesakes) {
    const { size, modified } = await sources.open(namesake);
    if (size === existing.size && modified === existing.modified) {
      throw new UserError(`${path} is also an input, so choose another name or folder for the output.`);
    }
  }
}
