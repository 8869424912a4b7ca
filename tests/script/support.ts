import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { UserError } from '../../src/platform/errors.ts';
import { buildGraph, checkGraph, type GraphInputs } from '../../src/project/graph.ts';
import type { Recipe } from '../../src/project/schema.ts';
import { rawClip, renderRaw, shapeOf } from '../support/clips.ts';

/** With one thread it has no workers to stop, so every test file can share it. */
export const engine = new Engine({ threads: 1 });

/** Each frame is one pixel that holds its number. */
export const counting = (length: number) =>
  rawClip(
    shapeOf('GRAY8', 1, 1),
    Uint8Array.from({ length }, (_, n) => n),
  );

export const valuesOf = async (clip: Clip) => [...(await renderRaw(engine, clip))];

const readFile = (name: string) => Promise.reject(new UserError(`There is no ${name}.`));

export const graphOf = (recipe: Partial<Recipe> | string, inputs: Partial<GraphInputs> = {}) =>
  buildGraph(
    { version: 1, ...(typeof recipe === 'string' ? { script: recipe } : recipe) },
    { engine, source: counting(10), readFile, ...inputs },
  );

export async function outputOf(...args: Parameters<typeof graphOf>) {
  const graph = await graphOf(...args);
  checkGraph(graph);
  return graph.output;
}

/** What a script logs. It need not set an output. */
export async function logOf(code: string, inputs?: Partial<GraphInputs>) {
  const graph = await graphOf(`${code}\nsource.setOutput();`, inputs);
  checkGraph(graph);
  return graph.script!.log.map(({ text }) => text);
}

/** The message with which a recipe fails, when it is built or when its frames are made. */
export const failureOf = (...args: Parameters<typeof graphOf>) =>
  outputOf(...args)
    .then(valuesOf)
    .then(
      () => 'It did not fail.',
      (error: Error) => (error.name === 'UserError' ? error.message : Promise.reject(error)),
    );
