import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Engine } from '../engine/engine.ts';
import type { Plan, PlanOptions } from '../output/model.ts';
import { runPlan } from '../output/run.ts';
import { linkTo } from '../output/series/links.ts';
import { planSharedPart } from '../output/series/shared-part.ts';
import { UserError } from '../platform/errors.ts';
import { openPath } from '../platform/node/input.ts';
import { checkOutput, createOutput, type OutputRules } from '../platform/node/output.ts';
import type { OpenProject } from '../project/project.ts';
import type { Link, SharedPart } from '../project/schema.ts';
import { describeProgress, printWarnings, type StatusLine } from './status.ts';

interface Context {
  readonly engine: Engine;
  readonly status: StatusLine;
  readonly rules: OutputRules;
}

async function exportPart(plan: Plan, part: SharedPart, path: string, { engine, status, rules }: Context) {
  const result = await runPlan(plan, {
    engine,
    name: path,
    create: () => createOutput(path, { ...rules, force: false }),
    onProgress: (progress) => status.show(describeProgress(progress)),
  });
  status.clear();
  printWarnings(result.warnings);
  console.error(`Wrote ${path}: ${result.frames} frames of "${part.title}", for every episode to share.`);
}

/**
 * The project with every shared part linked to its file in the output's folder. A part whose file is not there yet is
 * exported first. One that is there is never replaced, since earlier episodes link to it.
 */
export async function withSharedFiles(
  project: OpenProject,
  options: PlanOptions,
  output: string,
  context: Context,
): Promise<OpenProject> {
  const pathOf = (name: string) => join(dirname(output), name);
  async function pinned(link: Link | undefined): Promise<Link | undefined> {
    if (typeof link !== 'string') return link;
    await checkOutput(output, { force: true, inputs: [pathOf(link)] });
    return linkTo(await openPath(pathOf(link)));
  }

  const shared: SharedPart[] = [];
  for (const part of project.recipe.shared ?? []) {
    if (!part.file) throw new UserError(`The shared part "${part.title}" needs a "file", such as "opening.mkv".`);
    const creditless = await pinned(part.creditless);
    const path = typeof part.file === 'string' && pathOf(part.file);
    if (path && resolve(path) === resolve(output)) {
      throw new UserError(`${output} is the file of the shared part "${part.title}", so choose another name.`);
    }
    if (path && !existsSync(path)) await exportPart(await planSharedPart(project, options, part), part, path, context);
    shared.push({ ...part, file: await pinned(part.file), creditless });
  }
  return { ...project, recipe: { ...project.recipe, shared } };
}
