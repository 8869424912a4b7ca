// Turns an opened project into a plan. This file plans outputs that have no frames to count; plan-frames.ts does the rest.
import { hasPictures } from '../media/media.ts';
import { UserError } from '../platform/errors.ts';
import { importOnce } from '../platform/import-once.ts';
import { checkSettings } from '../project/check-settings.ts';
import { identified, inputChapters, joinEditions, storedEditions } from '../project/chapters.ts';
import type { Input, OpenProject } from '../project/project.ts';
import type { Recipe } from '../project/schema.ts';
import { changesPictures, encodesSound, partingOf, videoCodecOf } from '../project/settings.ts';
import { guessedEncoding } from '../sidecars/text.ts';
import type { Container, Draft, FilePlan, Offer, Plan, Planning, PlanOptions } from './model.ts';
import { cutByTime } from './pieces.ts';
import { planContents } from './plan-contents.ts';
import { planSize } from './plan-size.ts';
import { planTracks } from './plan-tracks.ts';
import { streamSplitOf } from './splitter.ts';

// That needs the filters and the encoders, and a remux starts sooner without them.
const importPlanFrames = importOnce(() => import('./plan-frames.ts'));

const importCopies = importOnce(() => import('./copies.ts'));

const namesFrames = (recipe: Recipe): boolean =>
  Boolean(partingOf(recipe)) ||
  [recipe.trims, recipe.shared, recipe.chapters, recipe.events, recipe.copies].some((list) => list?.length);

/** Whether the plan must count the main input's frames, which takes an index, an engine and a graph. */
export function needsFrames({ recipe, sequences }: OpenProject, container: Container): boolean {
  const main = sequences.at(0)?.[0].media;
  if (!main || !hasPictures(main) || recipe.timeTrims) return false;
  const isPlain = videoCodecOf(recipe) === 'copy' && !changesPictures(recipe) && !encodesSound(recipe);
  return recipe.timing !== 'stored' || container !== 'mkv' || !isPlain || namesFrames(recipe);
}

function checkNoFrames({ project: { recipe, sequences }, container }: Planning): void {
  const wanted = container !== 'mkv' || changesPictures(recipe) || namesFrames(recipe);
  if (!wanted) return;
  const subject = recipe.timeTrims ? 'A cut by time' : (sequences.at(0)?.[0].media.file.name ?? 'The project');
  throw new UserError(
    `${subject} has no pictures, so it takes no steps or frame numbers, and can only be written as Matroska.`,
  );
}

/** Where each input is likely to start. The true places show while it is written. */
function likelyStarts({ sequences }: OpenProject): Map<Input, number> {
  return new Map(
    sequences.flatMap((sequence) => {
      let end = 0;
      return sequence.map(
        (input) => [input, (end += input.media.info.duration ?? 0) - (input.media.info.duration ?? 0)] as const,
      );
    }),
  );
}

async function planPackets(planning: Planning): Promise<Draft> {
  checkNoFrames(planning);
  const { project, warn } = planning;
  const { recipe } = project;
  const cut = recipe.timeTrims || encodesSound(recipe) ? cutByTime(recipe.timeTrims ?? [[0, null]]) : undefined;
  const tracks = await planTracks(planning, cut && { cut, clips: new Map(), passesThrough: false, hasPictures: false });
  const { contents, segmentUids } = await planContents(planning, tracks, !recipe.timeTrims);
  const split = streamSplitOf(recipe.split);
  const common = { cut, tracks, keyframes: [], split: split === 'ranges' ? undefined : split };
  let output: FilePlan;
  if (cut) {
    const editions = await storedEditions(project, warn);
    if (recipe.timeTrims && editions.length > 0)
      planning.note('Chapters do not follow a cut by time, and are left out.');
    output = { ...common, contents: { ...contents, editions: recipe.timeTrims ? [] : editions } };
  } else {
    const lists = (await inputChapters(project, 'stored', warn)).map((list) => ({
      ...list,
      editions: identified(list.editions),
    }));
    const starts = likelyStarts(project);
    output = {
      ...common,
      inputChapters: lists,
      contents: { ...contents, editions: joinEditions(recipe, lists, (input) => starts.get(input)) },
    };
  }
  return { outputs: [output], editions: output.contents.editions, segmentUids, pictureFiles: [], files: [] };
}

/** Runs a stage of planning, and gathers what it tells. */
export async function planWith(
  project: OpenProject,
  container: Container,
  stage: (planning: Planning) => Promise<Draft>,
): Promise<Plan> {
  checkSettings(project.recipe);
  if (project.recipe.plays && container !== 'mp4')
    throw new UserError('To play anywhere, the output must be an MP4. Give it a name that ends in .mp4.');
  const [warnings, notes] = [new Set<string>(), new Set<string>()];
  const offers: Offer[] = [];
  const planning: Planning = {
    offer: (offer) => offers.push(offer),
    project,
    container,
    warn: (text) => warnings.add(text),
    note: (text) => notes.add(text),
  };
  const draft = planSize(planning, await stage(planning));
  const [{ tracks, contents, video }] = draft.outputs;
  if (
    tracks.length === 0 &&
    video?.kind !== 'raw' &&
    (draft.source || contents.attachments.length + contents.editions.length === 0)
  )
    throw new UserError(
      project.sequences.length === 0 ? 'No input file is named.' : 'Nothing would be written: every track is left out.',
    );
  const inputs = project.sequences.flat().map(({ media }) => media);
  const guesses = inputs
    .filter(({ guessed }) => guessed)
    .map(({ file, encoding }) => guessedEncoding(file.name, encoding));
  return {
    ...{ ...draft, project, container, offers },
    warnings: [...new Set([...inputs.flatMap((media) => media.warnings), ...warnings])],
    notes: [...guesses, ...notes],
  };
}

export async function planProject(project: OpenProject, options: PlanOptions): Promise<Plan> {
  const plan = await planWith(project, options.container, async (planning) =>
    needsFrames(project, options.container)
      ? (await importPlanFrames()).planFrames(planning, options)
      : planPackets(planning),
  );
  const { graph } = options;
  if (!graph || !project.recipe.copies?.length) return plan;
  return (await importCopies()).withCopies(plan, { ...options, graph }, planProject);
}
