// A plan as the mkvmerge command that does the same.
import { TRACK_OPTIONS } from './options/track-options.ts';
import type { OptionTable } from './parse-arguments.ts';
import { ATTACHMENT_OPTIONS, GLOBAL_OPTIONS, INPUT_OPTIONS, type MuxInput, type MuxPlan } from './plan.ts';

/** mkvmerge would take these names for options or operators. */
const safePath = (name: string): string => (/^[-+=@]|^[[\]()]$/.test(name) ? `./${name}` : name);

const FILE_OPTIONS = new Set(['output', 'chapters', 'segmentInfo']);

function optionWords(table: OptionTable, values: object, prefix = ''): string[] {
  return Object.entries(table).flatMap(([key, { names, syntax }]) => {
    const value = (values as Record<string, unknown>)[key];
    if (!syntax) return value ? [names[0]] : [];
    if (value === undefined) return [];
    const text = syntax.format(value);
    return [names[0], FILE_OPTIONS.has(key) ? safePath(text) : prefix + text];
  });
}

function inputWords(input: MuxInput): string[] {
  const tracks = Object.entries(input.tracks).flatMap(([id, options = {}]) =>
    optionWords(TRACK_OPTIONS, options, `${id}:`),
  );
  return [...optionWords(INPUT_OPTIONS, input), ...tracks, ...(input.appended ? ['+'] : []), safePath(input.file)];
}

export function toArguments(plan: MuxPlan): string[] {
  return [
    ...optionWords(INPUT_OPTIONS, { chapterSync: plan.chapterSync }),
    ...optionWords(GLOBAL_OPTIONS, plan),
    ...plan.globalTags.flatMap((file) => ['--global-tags', safePath(file)]),
    ...plan.inputs.flatMap(inputWords),
    ...plan.attachments.flatMap((attachment) => [
      ...optionWords(ATTACHMENT_OPTIONS, attachment),
      attachment.once ? '--attach-file-once' : '--attach-file',
      safePath(attachment.file),
    ]),
  ];
}

const quotePosix = (word: string): string => (/^[\w+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** Quotes for the C runtime, then hides every special character, the quotes too, from cmd.exe. */
function quoteCmd(word: string): string {
  if (/^[\w+:,./-]+$/.test(word)) return word;
  const quoted = `"${word.replace(/(\\*)"/g, '$1$1\\"').replace(/(\\+)$/, '$1$1')}"`;
  return quoted.replace(/[()%!^"<>&|]/g, '^$&');
}

export type CommandStyle = 'posix' | 'cmd' | 'json';

/**
 * For a POSIX shell, for cmd.exe, or as an option file. Undefined where only the option file can say it: on a command
 * line mkvmerge takes any word that starts with @ for an option file, and cmd.exe cannot quote a line break.
 */
export function toCommand(plan: MuxPlan, style: CommandStyle): string | undefined {
  const words = toArguments(plan);
  if (style === 'json') return JSON.stringify(words, undefined, 2);
  if (words.some((word) => word.startsWith('@') || (style === 'cmd' && /[\r\n]/.test(word)))) return undefined;
  return ['mkvmerge', ...words.map(style === 'cmd' ? quoteCmd : quotePosix)].join(' ');
}
