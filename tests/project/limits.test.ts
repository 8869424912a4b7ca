// The table of docs/limits.md. Matroska's and the scripts' own limits are tested with them.
import { writeFileSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import { host } from '#host';
import { afterAll, expect, test } from 'vitest';
import { openSource } from '../../src/media/open-source.ts';
import { fileFromBytes, type InputFile } from '../../src/platform/files.ts';
import { readArgument } from '../../src/project/file-argument.ts';
import { MAX_RECIPE_BYTES, parseRecipe, parseRecipeText } from '../../src/project/parse.ts';
import { recipeFromFragment, recipeToFragment } from '../../src/project/share-link.ts';
import { parseChapters } from '../../src/sidecars/chapters.ts';
import { readText } from '../../src/sidecars/text.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const MIB = 2 ** 20;
const many = <Item>(length: number, item: Item) => new Array<Item>(length).fill(item);
const nested = (depth: number) => JSON.parse('['.repeat(depth) + ']'.repeat(depth));

test.each<[string, number, (count: number) => object]>([
  ['steps', 200, (count) => ({ steps: many(count, { filter: 'std.Invert' }) })],
  ['ranges', 10_000, (count) => ({ trims: many(count, [0, 1]) })],
  ['chapters', 10_000, (count) => ({ chapters: many(count, { frame: 0 }) })],
  ['shared parts', 100, (count) => ({ shared: many(count, { range: [0, 1], title: 'Opening' }) })],
  ['characters in a title', 1000, (count) => ({ title: 'a'.repeat(count) })],
  ['levels', 16, (count) => ({ steps: [{ filter: 'std.Invert', args: { planes: nested(count - 4) } }] })],
])('a recipe has no more %s than %i', (_, most, make) => {
  expect(parseRecipe({ version: 1, ...make(most) }, 'r.json').version).toBe(1);
  expect(() => parseRecipe({ version: 1, ...make(most + 1) }, 'r.json')).toThrow(new RegExp(`^r.json.* ${most} `));
});

test('nesting that would overflow the stack is refused in words, from a file or a link', () => {
  const text = `{"version":1,"title":${'['.repeat(1e5)}${']'.repeat(1e5)}}`;
  expect(() => parseRecipeText(text, 'r.json')).toThrow('r.json is nested more than 16 deep.');
  expect(() => recipeFromFragment(`#recipe=${deflateRawSync(text).toString('base64url')}`)).toThrow('nested more than');
});

test('a link has 65,536 characters at most, whether it is made or read', () => {
  expect(() => recipeFromFragment(`#recipe=${'A'.repeat(65_537)}`)).toThrow('longer than a recipe can be');
  const chapters = Array.from({ length: 10_000 }, (_, frame) => ({ frame, title: String(Math.sin(frame)) }));
  expect(() => recipeToFragment({ version: 1, chapters })).toThrow('too long for a link');
});

test.each<[string, number, (file: InputFile) => Promise<unknown>]>([
  ['text', 128, (file) => readText(file)],
  ['recipe', 4, (file) => readText(file, { maxBytes: MAX_RECIPE_BYTES })],
  ['filter', 64, readArgument],
])('a %s file of more than %i MiB is refused unread', async (_, mebibytes, read) => {
  const file = { ...fileFromBytes('big', new Uint8Array()), read: () => Promise.reject(new Error('It was read.')) };
  await expect(read({ ...file, size: mebibytes * MIB })).rejects.toThrow('It was read.');
  await expect(read({ ...file, size: mebibytes * MIB + 1 })).rejects.toMatchObject({
    name: 'UserError',
    message: expect.stringMatching(/^big /),
  });
});

test('XML is refused past its size and its depth', () => {
  const xml = (inner: string) => `<?xml version="1.0"?><Chapters>${inner}</Chapters>`;
  expect(() => parseChapters('c.xml', xml(' '.repeat(16 * MIB)))).toThrow(/^c.xml.*too large/);
  expect(() => parseChapters('c.xml', xml('<a>'.repeat(66) + '</a>'.repeat(66)))).toThrow('nested more than 64');
});

test('a video with a side of more than 16,384 pixels is refused by name', async () => {
  async function open(width: number) {
    const path = folder.path(`${width}.y4m`);
    writeFileSync(path, `YUV4MPEG2 W${width} H2 F25:1 Ip A1:1 Cmono\nFRAME\n${'a'.repeat(2 * width)}`);
    using source = await openSource(await host.open({ path }));
    return source.clip.width;
  }
  expect(await open(16_384)).toBe(16_384);
  await expect(open(16_385)).rejects.toThrow(/^16385\.y4m.*16,?384/);
});
