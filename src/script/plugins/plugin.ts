import * as z from 'zod';
import type { FilterDescription } from '../../engine/define-filter.ts';
import { UserError } from '../../platform/errors.ts';
import type { PackageFiles } from '../../platform/host.ts';
import { decodeText } from '../../sidecars/text.ts';
import { printable } from '../errors.ts';
import { LONGEST_SCRIPT } from '../limits.ts';
import { checked } from '../requests.ts';
import { PACKAGE_NAME, PACKAGE_VERSION } from '../names.ts';
import { resolveInPackage } from './paths.ts';

/** It goes up when `reweave/plugin` gains something. Plugins that declare an earlier one keep working. */
const API_VERSION = 1;

export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly description?: string;
  /** The module that exports the filters. */
  readonly main: string;
}

export interface Plugin extends Manifest {
  readonly files: PackageFiles;
  readonly filters: readonly FilterDescription[];
}

const packageSchema = z.object(
  {
    name: z.string('must be text').regex(PACKAGE_NAME, "must be an npm package's name"),
    version: z.string('must be text').regex(PACKAGE_VERSION, 'must be like 1.0.0'),
    description: z.string().optional().catch(undefined),
    main: z.string().default('index.js'),
    reweave: z.object(
      { api: z.int('must be a whole number, such as 1').min(1), main: z.string('must be text').optional() },
      'must be there in a Reweave plugin, as in "reweave": { "api": 1 }',
    ),
  },
  'must be an object',
);

export async function readBytes(files: PackageFiles, path: string): Promise<Uint8Array> {
  const bytes = await files.read(resolveInPackage('', path));
  if (!bytes) throw new UserError(`the package has no file ${path}.`);
  return bytes;
}

export const readSource = async (files: PackageFiles, path: string): Promise<string> =>
  decodeText(path, await readBytes(files, path), { maxBytes: LONGEST_SCRIPT }).text;

export async function readManifest(files: PackageFiles): Promise<Manifest> {
  const text = await readSource(files, 'package.json');
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    throw new UserError('package.json is not valid JSON.');
  }
  const { name, version, description, main, reweave } = checked(packageSchema, data, 'in package.json, ');
  if (reweave.api > API_VERSION) {
    throw new UserError(`it needs plugin API ${reweave.api}, and this Reweave has ${API_VERSION}. Update Reweave.`);
  }
  const entry = resolveInPackage('', reweave.main ?? main);
  return { name, version, description: description && printable(description), main: entry };
}

/** Without a `file`, the name of the main module. */
export async function readModule({ files, main }: Plugin, file?: string): Promise<{ file: string; text?: string }> {
  return file === undefined ? { file: main } : { file, text: await readSource(files, file) };
}
