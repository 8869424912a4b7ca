import { Command } from 'commander';
import { APPLICATION } from '../../matroska/elements/segment.ts';
import { withExtension } from '../../mux/file-names.ts';
import { identifyAsJson, identifyAsText, unrecognisedAsJson } from '../../mux/identify.ts';
import { openTracks } from '../../mux/open-tracks.ts';
import { IDLE_OPTIONS, parseOptionFile } from '../../mux/option-file.ts';
import { option, toggle, type Values } from '../../mux/options/option.ts';
import { oneOf } from '../../mux/options/syntax.ts';
import { TRACK_OPTIONS } from '../../mux/options/track-options.ts';
import { type OptionTable, parseArguments } from '../../mux/parse-arguments.ts';
import { ATTACHMENT_OPTIONS, GLOBAL_OPTIONS, INPUT_OPTIONS, type MuxPlan } from '../../mux/plan.ts';
import { runMux } from '../../mux/run.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { openPath } from '../../platform/node/input.ts';
import { createOutput } from '../../platform/node/output.ts';
import { readText } from '../../sidecars/text.ts';

const WARNINGS = 1;
const ERRORS = 2;

/** The options that are about the command rather than the plan. */
const COMMAND_OPTIONS = {
  force: toggle('--force'),
  quiet: toggle('--quiet -q'),
  guiMode: toggle('--gui-mode'),
  abortOnWarnings: toggle('--abort-on-warnings'),
  identify: toggle('--identify -i'),
  identifyJson: toggle('-J'),
  format: option('--identification-format -F', oneOf('text', 'json')),
  help: toggle('--help -h'),
  version: toggle('--version -V'),
  ...IDLE_OPTIONS,
};

type Settings = Values<typeof COMMAND_OPTIONS>;

function help(): string {
  const section = (title: string, table: OptionTable, prefix = '') =>
    [
      `\n${title}`,
      ...Object.values(table).map(
        ({ names, syntax }) => `  ${names.slice(0, 2).join(', ')}${syntax ? `  ${prefix}<${syntax.expected}>` : ''}`,
      ),
    ].join('\n');
  return [
    'Usage: reweave mux -o OUT [options] [file options] FILE [[+] FILE ...] [@options.json]',
    "\nThe arguments are mkvmerge's. Exits with 1 after warnings and 2 after an error.",
    section('The command:', COMMAND_OPTIONS),
    section('The output:', GLOBAL_OPTIONS),
    '  --global-tags, --attach-file, --attach-file-once  <a file name>',
    section('Before --attach-file:', ATTACHMENT_OPTIONS),
    section('Before an input file:', INPUT_OPTIONS),
    section('Before an input file, for one of its tracks:', TRACK_OPTIONS, 'ID:'),
  ].join('\n');
}

const readOptionFile = async (path: string): Promise<string[]> =>
  parseOptionFile(path, (await readText(await openPath(path))).text);

async function identify({ inputs }: MuxPlan, json: boolean): Promise<void> {
  if (inputs.length !== 1) throw new UserError('Identification takes exactly one file.');
  const path = inputs[0].file;
  const file = await openPath(path);
  try {
    const source = await openTracks(file, { sibling: (extension) => openPath(withExtension(path, extension)) });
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
    await identify(parsed.plan, settings.identifyJson ?? settings.format === 'json');
  else await multiplex(parsed.plan, settings, parsed.warnings, optionFiles);
}

export const mux = new Command('mux')
  .description("join, split and relabel tracks, with mkvmerge's arguments")
  .helpOption(false)
  .allowUnknownOption()
  .argument('[arguments...]')
  .action(async (given: string[]) => {
    try {
      await run(given);
    } catch (error) {
      if (given.includes('-J') && isUserError(error))
        console.log(JSON.stringify({ errors: [error.message], warnings: [] }, undefined, 2));
      // Even a fault of ours must not exit with 1, which a script would take for a finished file.
      console.error(isUserError(error) ? `Error: ${error.message}` : error);
      process.exitCode = ERRORS;
    }
  });
