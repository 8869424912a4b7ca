import { isClip } from '../../engine/clip.ts';
import type { AnyFilter, FilterDescription } from '../../engine/define-filter.ts';
import { type FileArgument, isFile } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import type { Built } from '../calls.ts';
import { Environment, type Surroundings } from '../environment.ts';
import type { Given, SoundCall } from '../protocol.ts';
import { checked, filterResult, soundResult } from '../requests.ts';
import type { Plugin } from './plugin.ts';

/** One of our own filters, or a plugin's, which also says which plugins it has used. */
export interface StepFilter extends AnyFilter {
  build(...args: Parameters<AnyFilter['build']>): Promise<Built & { readonly plugins?: readonly Plugin[] }>;
}

/** A plugin's filter as a step. Each use gets a sandbox of its own, and only the files among its arguments. */
export function pluginFilter(description: FilterDescription, surroundings: Surroundings): StepFilter {
  const name = description.id.slice(description.id.indexOf('.') + 1);
  const build: StepFilter['build'] = async (given) => {
    const files = Object.values(given).flat().filter(isFile);
    const nameOf = (file: FileArgument) => `${files.indexOf(file)}/${file.name.replace(/.*[\\/:]|^\.+/gs, '')}`;
    async function readFile(wanted: string): Promise<FileArgument> {
      const file = files.find((each) => nameOf(each) === wanted);
      if (!file) throw new UserError(`A plugin can only read the files that it is given, and not ${wanted}.`);
      return file;
    }
    const environment = new Environment({ ...surroundings, readFile, findClip: undefined }, name);
    function send(value: unknown, key: string): Given {
      if (typeof value !== 'object') return value as Given;
      if (isFile(value)) return nameOf(value);
      if (!isClip(value)) throw new UserError(`${name}: ${key} cannot be ${JSON.stringify(value)}.`);
      return environment.clips.add(value).facts;
    }
    const args = Object.entries(given)
      .filter(([, value]) => value !== undefined && value !== null)
      .map(([key, value]) => [key, Array.isArray(value) ? value.map((each) => send(each, key)) : send(value, key)]);
    const result = await environment.run({ kind: 'filter', id: description.id, args: Object.fromEntries(args) });
    const warning = environment.log.find(({ level }) => level !== 'info') ?? environment.advice.at(0);
    const { clip } = environment.clips.get(checked(filterResult, result));
    return {
      clip,
      advice: warning && { message: warning.text },
      files: [...environment.written],
      plugins: [...environment.used],
    };
  };
  return { description, build };
}

/** The filters that a plugin's filter of sound puts a track through. */
export async function soundStepsOf(
  { id }: FilterDescription,
  given: Record<string, unknown>,
  surroundings: Surroundings,
): Promise<SoundCall[]> {
  const name = id.slice(id.indexOf('.') + 1);
  const readFile = () => Promise.reject(new UserError("A plugin's filter of sound cannot read files."));
  const environment = new Environment({ ...surroundings, readFile, findClip: undefined }, name);
  const args = Object.entries(given).filter(([, value]) => value !== undefined && value !== null);
  const odd = args.find(([, value]) => [value].flat().some((each) => typeof each === 'object'));
  if (odd) throw new UserError(`${name}: ${odd[0]} cannot be ${JSON.stringify(odd[1])}.`);
  const task = { kind: 'soundFilter', id, args: Object.fromEntries(args) as Record<string, Given> } as const;
  return checked(soundResult, await environment.run(task)).steps;
}
