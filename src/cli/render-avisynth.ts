// `render` with an AviSynth script, in the place of the video or of the recipe.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { host } from '#host';
import { MissingFiles } from '../dialects/avisynth/call.ts';
import { type ScriptFiles, translateScript, type Translation } from '../dialects/avisynth/to-project.ts';
import { Engine } from '../engine/engine.ts';
import type { Media } from '../media/media.ts';
import { openMedia } from '../media/open-media.ts';
import { UserError } from '../platform/errors.ts';
import { listed } from '../platform/words.ts';
import type { Recipe } from '../project/schema.ts';
import { isAviSynthName } from '../script/names.ts';
import { chooseRecipe } from './recipe-files.ts';
import { renderFile, type RenderOptions } from './render-file.ts';
import { printWarnings, StatusLine } from './status.ts';

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The file at these parts of a path. As on Windows, their case does not matter. */
function inAnyCase(folder: string, parts: readonly string[]): string | undefined {
  try {
    const path = parts.reduce((above, part) => {
      const names = readdirSync(above);
      return join(
        above,
        names.includes(part) ? part : (names.find((name) => name.toLowerCase() === part.toLowerCase()) ?? part),
      );
    }, folder);
    return isFile(path) ? path : undefined;
  } catch {
    return undefined;
  }
}

/** The path as it is written, or else ever less of it from `folder`: scripts are moved along with their videos. */
function locate(written: string, folder: string): string | undefined {
  const path = written.replaceAll('\\', '/');
  if (isFile(resolve(folder, path))) return resolve(folder, path);
  const parts = path.split('/');
  return parts.map((_, from) => inAnyCase(folder, parts.slice(from))).find(Boolean);
}

async function translate(script: string, video: string | undefined, threads?: number): Promise<Translation> {
  using status = new StatusLine();
  using engine = new Engine({ threads });
  const opened = new Map<string, Media>();
  const files: ScriptFiles = {
    locate: (path, beside) =>
      [beside ?? script, script].map((file) => locate(path, resolve(dirname(file)))).find(Boolean),
    open: (path) => host.open({ path }),
    async media(path, options) {
      const key = JSON.stringify([path, options]);
      const onProgress = status.percentage(`Reading ${basename(path)}`);
      const media = opened.get(key) ?? (await openMedia(await host.open({ path }), { ...options, onProgress }));
      opened.set(key, media);
      return media;
    },
  };
  try {
    const options = { engine, video: video && resolve(video), onProgress: status.percentage('Analysing') };
    return await translateScript(await host.open({ path: script }), files, options);
  } catch (error) {
    if (!(error instanceof MissingFiles)) throw error;
    const ways = [
      ...(error.paths.length > 0 ? ['Put it beside the script.'] : []),
      ...(video ? [] : [`To name the video yourself: reweave render VIDEO -r ${script} -o FILE.`]),
    ];
    throw new UserError([error.message, ...ways].join(' '));
  } finally {
    for (const media of opened.values()) media[Symbol.dispose]();
  }
}

/** A recipe beside a script gives the export's settings, and steps to follow the script's. */
function combined(own: Recipe, settings: Recipe): Recipe {
  const clashes = Object.keys(own).filter((key) => key in settings && key !== 'version' && key !== 'steps');
  if (clashes.length > 0) throw new UserError(`The script and the recipe both set ${listed(clashes)}.`);
  return { ...settings, ...own, ...(own.steps && { steps: [...own.steps, ...(settings.steps ?? [])] }) };
}

export async function renderAviSynth(first: string, extras: readonly string[], options: RenderOptions): Promise<void> {
  const isFirst = isAviSynthName(first);
  const script = isFirst ? first : (options.recipe as string);
  const settings = await chooseRecipe(isFirst ? options.recipe : undefined);
  if (typeof settings === 'string')
    throw new UserError(`${script} has its own steps, so it takes no preset. Use --video, or a recipe, for settings.`);
  const { project, notices } = await translate(script, isFirst ? undefined : first, options.threads);
  printWarnings(notices);
  const recipe = combined(project.recipe, settings);
  await renderFile(project.inputs[0], extras, { ...options, recipe: options.recipe ?? script }, recipe);
}
