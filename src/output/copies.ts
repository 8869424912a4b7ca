// Further outputs of one run, such as the family's copies beside an archival master. Where the master holds the result
// of the steps without loss, the copies read their pictures back from it, and no filter runs twice.
import { type Clip, deriveClip } from '../engine/clip.ts';
import { lazily } from '../media/media.ts';
import { openSource } from '../media/open-source.ts';
import type { Source } from '../media/source.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import type { Graph } from '../project/graph.ts';
import type { OpenProject } from '../project/project.ts';
import type { FrameRange } from '../project/ranges.ts';
import type { Recipe } from '../project/schema.ts';
import { CONTAINERS, type Copies, type Plan, type PlanOptions } from './model.ts';

type Copy = NonNullable<Recipe['copies']>[number];

/** A copy has the same cuts, steps, tracks and chapters. How it is encoded and split is its own. */
function recipeOf(recipe: Recipe, own: Omit<Copy, 'name'>): Recipe {
  const unset = { video: undefined, audio: undefined, plays: undefined, size: undefined, split: undefined };
  return { ...recipe, ...unset, container: undefined, matroska: undefined, copies: undefined, ...own };
}

/** The frames of `output` that each of the master's files holds exactly, if that is so. */
function storedFrames({ outputs, video }: Plan, output: Clip): FrameRange[] | undefined {
  const isExact = video?.kind === 'encode' && video.encoding.codec === 'ffv1' && video.clip === output;
  const ranges = outputs.map(({ frames, split, video: own }): readonly FrameRange[] =>
    split ? [] : (frames ?? (own?.clip === output ? [[0, output.numFrames - 1]] : [])),
  );
  return isExact && ranges.every(({ length }) => length === 1) ? ranges.map(([range]) => range) : undefined;
}

/** Stands in for `output`. While it has the master's files, it decodes them. */
function readBackClip(output: Clip, stored: readonly FrameRange[]): { clip: Clip; use: Required<Copies>['useMaster'] } {
  let sources: (() => Promise<Source>)[] = [];
  const clip = deriveClip(output, {}, async (n, job) => {
    const index = stored.findIndex(([first, last]) => first <= n && n <= last);
    const master = (await sources[index]?.())?.clip;
    const isAlike =
      master?.format === output.format && master.width === output.width && master.height === output.height;
    return isAlike ? { planes: (await job.frame(master, n - stored[index][0])).planes } : job.frame(output, n);
  });
  function use(files: readonly InputFile[], signal: AbortSignal): Disposable {
    const opened: Source[] = [];
    sources = files.map((file) => lazily(async () => opened[opened.push(await openSource(file, { signal })) - 1]));
    return {
      [Symbol.dispose]() {
        sources = [];
        for (const source of opened) source[Symbol.dispose]();
      },
    };
  }
  return { clip, use };
}

/** Gives the master's plan its copies, and what their own plans tell. */
export async function withCopies(
  master: Plan,
  options: PlanOptions & { readonly graph: Graph },
  plan: (project: OpenProject, options: PlanOptions) => Promise<Plan>,
): Promise<Plan> {
  const { project } = master;
  const { copies = [] } = project.recipe;
  const { graph } = options;
  const isFiltered = graph.output !== graph.trimmed;
  const stored = isFiltered ? storedFrames(master, graph.output) : undefined;
  const readBack = stored && readBackClip(graph.output, stored);
  const shared = readBack ? { ...graph, output: readBack.clip } : graph;
  const [warnings, notes] = [[...master.warnings], [...master.notes]];
  const plans: Copies['plans'][number][] = [];
  for (const { name, ...own } of copies) {
    const container = CONTAINERS.find((extension) => name.toLowerCase().endsWith(`.${extension}`)) ?? 'mkv';
    const about = (text: string) => `For the copy${copies.length > 1 ? ` ${name}` : ''}: ${text}`;
    const ownGraph = own.steps ? await graph.withSteps(own.steps) : shared;
    const copy = await plan(
      { ...project, recipe: recipeOf(project.recipe, own) },
      { ...options, container, graph: ownGraph },
    ).catch((error: unknown) => Promise.reject(isUserError(error) ? new UserError(about(error.message)) : error));
    warnings.push(...copy.warnings.filter((text) => !master.warnings.includes(text)).map(about));
    notes.push(...copy.notes.filter((text) => !master.notes.includes(text)).map(about));
    plans.push({ name, plan: copy });
  }
  if (isFiltered && copies.some(({ steps }) => !steps)) {
    const again = 'The steps run again for each copy. With a lossless master (FFV1) they run once.';
    notes.push(readBack ? 'The copies are made from the lossless master, so the steps run once.' : again);
  }
  return { ...master, warnings, notes, copies: { plans, useMaster: readBack?.use } };
}
