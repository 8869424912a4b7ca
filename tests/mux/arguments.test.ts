import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toArguments, toCommand } from '../../src/dialects/mkvmerge/command.ts';
import { numberedName, safeName } from '../../src/platform/file-names.ts';
import { parseArguments } from '../../src/dialects/mkvmerge/parse-arguments.ts';
import type { MuxPlan } from '../../src/dialects/mkvmerge/plan.ts';
import { run } from '../support/tools.ts';

const planOf = (line: string) => parseArguments(line.split(' ')).plan;
const titled = (title: string, file = 'a.mkv'): MuxPlan => ({
  title,
  inputs: [{ file, tracks: {} }],
  attachments: [],
  globalTags: [],
});

describe('arguments', () => {
  it.each([
    '-o o.mkv --split parts:-1:30,+00:02:00.25-600s --link -a !1,ger -y 1:-20,25/24 --language -1:jpn a.mkv + -S b.mkv',
    '--split 700m --chapter-sync 40 --chapters c.xml --global-tags t.xml --default-duration 0:23.976fps [ a b ] --attachment-name x --attach-file-once f',
    '--split chapters:all --track-order 1:0,0:1 --generate-chapters interval:10m -m 1:first,2 --cropping 0:1,2,3,4 ( a ) =b',
  ])('come back from their plan: %s', (line) => {
    expect(parseArguments(toArguments(planOf(line))).plan).toEqual(planOf(line));
  });

  it.each([
    ['--cues 0:all a', 'The option --cues is not supported.'],
    ['a --title', '--title needs a value.'],
    ['--language en a', 'must start with a track ID'],
    ['--language 0:english a', 'must be a language code'],
    ['--split parts:5s-2s a', 'rising ranges'],
    ['--split 0 a', '--split must be'],
    ['--sync 0:1.5 a', 'a delay in milliseconds'],
    ['--segment-uid 12 a', '32 hexadecimal digits'],
    ['+ a', 'The first file cannot be appended'],
    ['a +', 'must follow "+"'],
    ['( a b )', 'not supported'],
  ])('refuses %s', (line, message) => {
    expect(() => planOf(line)).toThrow(message);
  });
});

describe('the command', () => {
  it('reaches the program unchanged through a real shell', () => {
    const text = fc.string({ unit: fc.constantFrom(...'a\'"\\$`!*?~#&;|<>(){} \n=é') });
    const plans = fc.sample(text, 200).map((title) => titled(title, `${title}.mkv`));
    const script = ['mkvmerge() { printf "%s\\0" "$@"; }', ...plans.map((plan) => toCommand(plan, 'posix'))].join('\n');
    expect(run('sh', ['-c', script]).stdout.split('\0').slice(0, -1)).toEqual(plans.flatMap(toArguments));
  });

  it('hides special characters from cmd.exe', () => {
    expect(toCommand(titled('"a" & %b%\\'), 'cmd')).toBe('mkvmerge --title ^"\\^"a\\^" ^& ^%b^%\\\\^" a.mkv');
  });

  it('keeps names and titles from being taken for options', () => {
    expect(toCommand(titled('x', '@list.json'), 'posix')).toBe("mkvmerge --title x './@list.json'");
    expect(toCommand(titled('@home'), 'posix')).toBeUndefined();
    expect(JSON.parse(toCommand(titled('@home'), 'json')!)).toEqual(['--title', '@home', 'a.mkv']);
  });
});

it('names the files of a split', () => {
  expect(['a.b/c.mkv', 'a.b/c', 'x%02d.mkv', '%d %c.mkv'].map((name) => numberedName(name, 7, '../Act 1'))).toEqual([
    'a.b/c-007.mkv',
    'a.b/c-007',
    'x07.mkv',
    '7 Act 1.mkv',
  ]);
  expect(['..', 'nul.txt', 'a\\b:c'].map((name) => safeName(name, 'file'))).toEqual(['file', '_nul.txt', 'a-b-c']);
  expect(Buffer.byteLength(numberedName('Show %c.mkv', 1, '幕'.repeat(200)))).toBeLessThan(255);
});
