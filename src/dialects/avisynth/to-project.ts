// A linear AviSynth script as a project.
import type { BuildContext } from '../../engine/define-filter.ts';
import { type Media, picturesOf } from '../../media/media.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { baseName } from '../../platform/file-names.ts';
import type { InputFile } from '../../platform/files.ts';
import { listed } from '../../platform/words.ts';
import { parseRecipe } from '../../project/parse.ts';
import type { Project } from '../../project/project.ts';
import type { Recipe } from '../../project/schema.ts';
import { selectorFor } from '../../project/tracks.ts';
import { quoted } from '../../sidecars/lines.ts';
import { readText } from '../../sidecars/text.ts';
import { MissingFiles, type Surroundings } from './call.ts';
import { OWN_SOUND, ScriptClip, type Sound, type SourceFile, sourceNode } from './clips.ts';
import { Evaluator, opensVideo, problemsOf } from './evaluate.ts';
import { LineError, parseScript } from './syntax.ts';
import { recipeOf } from './to-recipe.ts';

const MAX_SCRIPT_BYTES = 2 ** 20;
const MOST_PROBLEMS = 10;

/** How a front end finds and opens what a script names. */
export interface ScriptFiles {
  /** The project's name for a path, which may be one of another computer. `beside` is the name of the file that has it. */
  locate(path: string, beside?: string): string | undefined;
  open(name: string): Promise<InputFile>;
  /** The caller closes it. */
  media(name: string, options: { applyPulldown?: boolean }): Promise<Media>;
}

export interface ScriptOptions extends BuildContext {
  /** The name of a video to use in the place of the first that the script opens, or as the clip of one that opens none. */
  readonly video?: string;
}

export interface Translation {
  readonly project: Project;
  /** Where the result is not what AviSynth would give. */
  readonly notices: readonly string[];
}

function explain(name: string, text: string, problems: readonly LineError[]): UserError {
  const lines = text.split('\n');
  const told = problems
    .slice(0, MOST_PROBLEMS)
    .map(({ line, message }) => `${name}, line ${line}: ${quoted(lines[line - 1])} cannot be translated. ${message}`);
  const more = problems.length - told.length;
  return new UserError([...new Set(told), ...(more > 0 ? [`There are ${more} more.`] : [])].join('\n'));
}

function surroundings(
  script: string,
  files: ScriptFiles,
  { video, ...context }: ScriptOptions,
  notice: (text: string) => void,
): Surroundings {
  const sources = new Map<string, SourceFile>();
  async function locate(paths: readonly string[], beside?: string): Promise<string[]> {
    const missing = paths.filter((path) => files.locate(path, beside) === undefined);
    if (missing.length > 0) throw new MissingFiles(script, missing);
    return paths.flatMap((path) => files.locate(path, beside) ?? []);
  }
  return {
    ...context,
    replacement: video,
    opened: new Map(),
    notice,
    locate,
    media: (name) => files.media(name, {}),
    async find(path) {
      const [name] = await locate([path]);
      return { name, file: await files.open(name) };
    },
    async source(name, followsFlags) {
      const stored = await picturesOf(await files.media(name, {}));
      const applyPulldown = followsFlags && stored.hasPulldown;
      const { clip } = applyPulldown ? await picturesOf(await files.media(name, { applyPulldown })) : stored;
      const key = JSON.stringify([name, applyPulldown]);
      return sources.get(key) ?? (sources.set(key, { name, clip, applyPulldown }).get(key) as SourceFile);
    },
  };
}

/** A source that gives only pictures keeps its file's sound, which AviSynth would leave for a muxer to add. */
async function tracksOf(sound: Sound | undefined, main: string, around: Surroundings): Promise<Partial<Recipe>> {
  if (!sound) return { keep: { audio: false } };
  const { path, stream, delay, steps } = sound;
  const name = path === undefined ? main : (around.opened.get(path.toLowerCase()) ?? (await around.locate([path]))[0]);
  const file = name === main ? undefined : name;
  if (file === undefined && stream === undefined && delay === 0 && steps.length === 0) return {};
  const { tracks } = await around.media(name);
  const track = stream === undefined ? undefined : tracks.at(stream);
  if (stream !== undefined && track?.type !== 'audio')
    throw new UserError(`Stream ${stream} of ${baseName(name)} is not sound.`);
  const from = track ? selectorFor(file, track, tracks) : ({ file, type: 'audio' } as const);
  const entry = {
    from,
    ...(delay !== 0 && { delay: Number(delay.toFixed(3)) }),
    ...(steps.length > 0 && { steps: [...steps] }),
  };
  // This takes subtitles that are added later too, and does not mind if there are none.
  return { tracks: [entry, { from: { type: 'subtitles', others: true } }] };
}

export async function translateScript(
  file: InputFile,
  files: ScriptFiles,
  options: ScriptOptions,
): Promise<Translation> {
  const name = baseName(file.name);
  const { text } = await readText(file, { maxBytes: MAX_SCRIPT_BYTES });
  const script = parseScript(text);
  const problems = problemsOf(script);
  if (problems.length > 0) throw explain(name, text, problems);
  if (script.commands.length === 0) throw new UserError(`${name} is empty, or has only comments.`);

  const notices = new Set<string>();
  const around = surroundings(name, files, options, (told) => notices.add(`${name}, line ${evaluator.line}: ${told}`));
  let first: ScriptClip | undefined;
  if (!script.calls.some(opensVideo)) {
    if (options.video === undefined) throw new MissingFiles(name, []);
    const source = await around.source(options.video, false);
    first = new ScriptClip(sourceNode(source), OWN_SOUND, source.clip.props.fieldOrder === 'tff');
  }
  const evaluator: Evaluator = new Evaluator(around, first);
  const result = await evaluator.run(script).catch((error: unknown) => {
    throw error instanceof LineError ? explain(name, text, [error]) : error;
  });
  if (!(result instanceof ScriptClip && result.pictures)) throw new UserError(`${name} gives no pictures.`);
  if (evaluator.needless.size > 0) notices.add(`${name}: nothing needs doing for ${listed([...evaluator.needless])}.`);

  try {
    const { main, recipe } = recipeOf(result.pictures);
    const whole = parseRecipe({ ...recipe, ...(await tracksOf(result.sound, main, around)) }, 'Its recipe');
    return { project: { inputs: [main], recipe: whole }, notices: [...notices] };
  } catch (error) {
    if (!isUserError(error) || error instanceof MissingFiles) throw error;
    throw new UserError(`${name} cannot be translated. ${error.message}`);
  }
}
