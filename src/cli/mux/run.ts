import { APPLICATION } from '../../matroska/elements/segment.ts';
import { withExtension } from '../../platform/file-names.ts';
import { identifyAsJson, identifyAsText, unrecognisedAsJson } from '../../dialects/mkvmerge/identify.ts';
import { identify } from '../../dialects/mkvmerge/inputs.ts';
import { openMedia } from '../../media/open-media.ts';
import { parseOptionFile } from '../../dialects/mkvmerge/option-file.ts';
import { parseArguments } from '../../dialects/mkvmerge/parse-arguments.ts';
import type { MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import { runMux } from '../../dialects/mkvmerge/run.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { openPath } from '../../platform/node/input.ts';
import { createOutput } from '../../platform/node/output.ts';
import { readText } from '../../sidecars/text.ts';
import { COMMAND_OPTIONS, help, type Settings } from './options.ts';

const WARNINGS = 1;
const ERRORS = 2;

const readOptionFile = async (path: string): Promise<string[]> =>
  parseOptionFile(path, (await readText(await openPath(path))).text);

async function printIdentification({ inputs }: MuxPlan, json: boolean): Promise<void> {
  if (inputs.length !== 1) throw new UserError('Identification takes exactly one file.');
  const path = inputs[0].file;
  const file = await openPath(path);
  try {
    using media = await openMedia(file, {
      storedOnly: true,
      sibling: (extension) => openPath(withExtension(path, extension)),
    });
    const source = await identify(media);
    console.log(json ? identifyAsJson(path, source) : identifyAsText(path, source));
  } catch (error) {
    if (!json || !isUserError(error)) throw error;
    console.log(unrecognisedAsJson(path));
  }
}

function progressReporter({ guiMode, quiet }: Settings): ((fraction: number) => void) | undefined {
  if (quiet || !(guiMode || process.stderr.isTTY)) return undefined;
  return (fraction) => {
    const percent = Math.floor(fraction * 100);
    if (guiMode) console.log(`#GUI#progress ${percent}%`);
    else process.stderr.write(`Progress: ${percent}%\r`);
  };
}

async function multiplex(
  plan: MuxPlan,
  settings: Settings,
  earlyWarnings: string[],
  optionFiles: string[],
): Promise<void> {
  const inputs = [...optionFiles];
  const told = new Set<string>();
  function warn(message: string): void {
    if (settings.abortOnWarnings) throw new UserError(message);
    if (!told.has(message)) console.error(`Warning: ${message}`);
    told.add(message);
    process.exitCode = WARNINGS;
  }
  earlyWarnings.forEach(warn);
  const progress = progressReporter(settings);
  const written = await runMux(plan, {
    open(path) {
      inputs.push(path);
      return openPath(path);
    },
    create: (path) => createOutput(path, { force: settings.force ?? false, inputs }),
    warn,
    note: settings.quiet ? undefined : console.error,
    progress,
  });
  progress?.(1);
  if (!settings.quiet) for (const path of written) console.error(`Wrote ${path}.`.padEnd('Progress: 100%'.length));
}

async function run(given: string[]): Promise<void> {
  const optionFiles = given.filter((word) => word.startsWith('@')).map((word) => word.slice(1));
  const args = await Promise.all(given.map((word) => (word.startsWith('@') ? readOptionFile(word.slice(1)) : word)));
  const parsed = parseArguments(args.flat(), COMMAND_OPTIONS);
  const settings: Settings = parsed.settings;
  if (settings.help) console.log(help());
  else if (settings.version) console.log(APPLICATION);
  else if (settings.identify || settings.identifyJson)
    await printIdentification(parsed.plan, settings.identifyJson ?? settings.format === 'json');
  else await multiplex(parsed.plan, settings, parsed.warnings, optionFiles);
}

export async function runMuxCommand(given: string[]): Promise<void> {
  try {
    await run(given);
  } catch (error) {
    if (given.includes('-J') && isUserError(error))
      console.log(JSON.stringify({ errors: [error.message], warnings: [] }, undefined, 2));
    // Even a fault of ours must not exit with 1, which a script would take for a finished file.
    console.error(isUserError(error) ? `Error: ${error.message}` : error);
    process.exitCode = ERRORS;
  }
}
