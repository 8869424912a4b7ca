import { UserError } from '../../platform/errors.ts';
import type { Option } from './options/option.ts';
import { ALL_TRACKS, fileName, type Syntax, whole } from './options/syntax.ts';
import { TRACK_OPTIONS } from './options/track-options.ts';
import {
  ATTACHMENT_OPTIONS,
  GLOBAL_OPTIONS,
  INPUT_OPTIONS,
  type MuxInput,
  type MuxPlan,
  type NewAttachment,
} from './plan.ts';

/** As a track id, it means the file's chapters. */
const CHAPTERS_ID = -2;

/** These may be given several times, and add up. */
const CUMULATIVE = new Set(['appendTo', 'segmentUids']);

export type OptionTable = Readonly<Record<string, Option<unknown>>>;

function find(table: OptionTable, name: string): [key: string, option: Option<unknown>] | undefined {
  return Object.entries(table).find(([, { names }]) => names.includes(name));
}

function parseValue<T>(name: string, syntax: Syntax<T>, text: string): T {
  const value = syntax.parse(text);
  if (value === undefined) throw new UserError(`The value of ${name} must be ${syntax.expected}, got "${text}".`);
  return value;
}

class Parser {
  readonly plan: MuxPlan = { inputs: [], attachments: [], globalTags: [] };
  readonly settings: Record<string, unknown> = {};
  private input: Omit<MuxInput, 'file'> = { tracks: {} };
  private attachment: Omit<NewAttachment, 'file'> = {};
  private readonly rest: string[];

  constructor(
    args: readonly string[],
    private readonly extraOptions: OptionTable,
  ) {
    this.rest = [...args];
  }

  run(): void {
    for (let word = this.rest.shift(); word !== undefined; word = this.rest.shift()) {
      if (/^-./.test(word)) this.option(word);
      else this.files(word);
    }
    if (this.input.appended) throw new UserError('A file to append must follow "+".');
  }

  /** Whether options are left that no file followed. */
  get dangling(): boolean {
    return Object.keys({ ...this.input, ...this.input.tracks, ...this.attachment }).length > 1;
  }

  private argument(name: string): string {
    const text = this.rest.shift();
    if (text === undefined) throw new UserError(`${name} needs a value.`);
    return text;
  }

  private file(name: string): string {
    return parseValue(name, fileName, this.argument(name));
  }

  private option(name: string): void {
    const scopes: [OptionTable, object][] = [
      [GLOBAL_OPTIONS, this.plan],
      [INPUT_OPTIONS, this.input],
      [ATTACHMENT_OPTIONS, this.attachment],
      [this.extraOptions, this.settings],
    ];
    for (const [table, scope] of scopes) {
      const [key, { syntax }] = find(table, name) ?? ['', {}];
      if (!key) continue;
      const values = scope as Record<string, unknown>;
      const value = syntax ? parseValue(name, syntax, this.argument(name)) : true;
      values[key] = CUMULATIVE.has(key) ? [values[key] ?? [], value].flat() : value;
      if (key === 'chapters') this.claimChapterSync();
      return;
    }
    if (name === '--global-tags') {
      this.plan.globalTags.push(this.file(name));
    } else if (name === '--attach-file' || name === '--attach-file-once') {
      this.plan.attachments.push({
        ...this.attachment,
        file: this.file(name),
        ...(name.endsWith('once') && { once: true }),
      });
      this.attachment = {};
    } else {
      this.trackOption(name);
    }
  }

  private claimChapterSync(): void {
    if (this.input.chapterSync) this.plan.chapterSync = this.input.chapterSync;
    delete this.input.chapterSync;
  }

  private trackOption(name: string): void {
    const [key, { syntax }] = find(TRACK_OPTIONS, name) ?? ['', {}];
    if (!syntax) throw new UserError(`The option ${name} is not supported.`);
    const text = this.argument(name);
    const [head, ...tail] = text.split(':');
    const id = whole(key === 'sync' ? CHAPTERS_ID : ALL_TRACKS).parse(head);
    if (id === undefined)
      throw new UserError(`The value of ${name} must start with a track ID, as in "0:", got "${text}".`);
    const value = parseValue(name, syntax, tail.join(':'));
    if (id === CHAPTERS_ID) Object.assign(this.input, { chapterSync: value });
    else this.input.tracks[id] = { ...this.input.tracks[id], [key]: value };
  }

  private files(word: string): void {
    if (word.startsWith('+')) {
      if (this.plan.inputs.length === 0) throw new UserError('The first file cannot be appended to anything.');
      this.input.appended = true;
    }
    // "=" only turns off a search for numbered siblings, which is never made here.
    const name = word.replace(/^\+?=?/, '');
    if (name === '[' || name === '(') this.group(name);
    else if (name) this.add(name);
    else if (!word) throw new UserError('A file name is empty.');
  }

  private group(opening: string): void {
    const closing = opening === '[' ? ']' : ')';
    const count = this.rest.indexOf(closing);
    if (count < 1) throw new UserError(`"${opening}" needs file names and then "${closing}".`);
    if (opening === '(' && count > 1)
      throw new UserError('Several files in "( )" are not supported; append them with "+".');
    const [first, ...others] = this.rest.splice(0, count + 1).slice(0, -1);
    this.add(first);
    for (const file of others) this.plan.inputs.push({ file, appended: true, tracks: {} });
  }

  private add(file: string): void {
    this.plan.inputs.push({ ...this.input, file });
    this.input = { tracks: {} };
  }
}

/** Reads mkvmerge's arguments. `extraOptions` are the caller's own, and their values come back as `settings`. */
export function parseArguments(
  args: readonly string[],
  extraOptions: OptionTable = {},
): { plan: MuxPlan; settings: Record<string, unknown>; warnings: string[] } {
  const parser = new Parser(args, extraOptions);
  parser.run();
  const warnings = parser.dangling
    ? ['Some options at the end were ignored, because the file that they apply to must follow them.']
    : [];
  return { plan: parser.plan, settings: parser.settings, warnings };
}
