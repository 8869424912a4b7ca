import { IDLE_OPTIONS } from '../../dialects/mkvmerge/option-file.ts';
import { option, toggle, type Values } from '../../dialects/mkvmerge/options/option.ts';
import { oneOf } from '../../dialects/mkvmerge/options/syntax.ts';
import { TRACK_OPTIONS } from '../../dialects/mkvmerge/options/track-options.ts';
import type { OptionTable } from '../../dialects/mkvmerge/parse-arguments.ts';
import { ATTACHMENT_OPTIONS, GLOBAL_OPTIONS, INPUT_OPTIONS } from '../../dialects/mkvmerge/plan.ts';

/** The options that are about the command rather than the plan. */
export const COMMAND_OPTIONS = {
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

export type Settings = Values<typeof COMMAND_OPTIONS>;

export function help(): string {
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
