import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { UserError } from '../../src/platform/errors.ts';
import { writeOrDiscard } from '../../src/platform/files.ts';
import { explain } from '../../src/platform/node/file-errors.ts';
import { outputDirectory } from '../../src/platform/node/folders.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { type Inspection, readBack } from '../../src/platform/read-back.ts';
import { openWebFile } from '../../src/platform/web-file.ts';
import { identify } from '../support/mkvtoolnix.ts';
import { ffmpeg, REWEAVE, run, scratchFolder } from '../support/tools.ts';
import { srt, writeTree } from '../support/trees.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const MIB = 2 ** 20;

describe('an input', () => {
  const path = folder.path('capture.ts');
  const first = randomBytes(4 * MIB);

  async function halfRead() {
    fs.writeFileSync(path, first);
    const file = await openPath(path);
    await file.read(0, 100);
    await file.read(0, 2 * MIB);
    return file;
  }

  test('may grow, and fill in its header at the end, as a capture does', async () => {
    const file = await halfRead();
    fs.appendFileSync(path, randomBytes(MIB));
    fs.writeFileSync(path, 'RIFF', { flag: 'r+' });
    expect(first.subarray(2 * MIB).equals(await file.read(2 * MIB, 3 * MIB))).toBe(true);
  });

  test.each<[string, () => void]>([
    ['overwritten by a larger file', () => fs.writeFileSync(path, randomBytes(5 * MIB))],
    [
      'overwritten by a larger one that starts alike',
      () => fs.writeFileSync(path, Buffer.concat([first.subarray(0, 3 * MIB), randomBytes(2 * MIB)])),
    ],
    [
      'overwritten by a larger one that ends alike',
      () => fs.writeFileSync(path, Buffer.concat([randomBytes(3 * MIB), first.subarray(3 * MIB), first])),
    ],
    [
      'replaced by a larger file',
      () => (fs.writeFileSync(`${path}~`, randomBytes(5 * MIB)), fs.renameSync(`${path}~`, path)),
    ],
  ])('cannot be read on when it is %s', async (_, change) => {
    const file = await halfRead();
    change();
    await expect(file.read(2 * MIB, MIB)).rejects.toThrow('capture.ts changed while it was being read.');
  });

  test('cannot be read on in a browser that does not notice that it was overwritten', async () => {
    let disk = first;
    const slice = (start: number, end: number) => new Blob([disk.subarray(start, end)]);
    const file = openWebFile(Object.assign(new File([first], 'tape.avi'), { slice }));
    await file.read(0, 200_000);
    expect(first.subarray(200_000, 400_000).equals(await file.read(200_000, 200_000))).toBe(true);
    disk = randomBytes(5 * MIB);
    await expect(file.read(400_000, 200_000)).rejects.toThrow('tape.avi can no longer be read');
  });
});

test('a file that fails its check is kept under a free name, and the disk is not blamed', async () => {
  const root = writeTree(folder.path('checked'), { 'film.mkv': 'earlier' });
  async function write(text: string, inspection: Inspection) {
    const output = readBack(await createOutput(`${root}/film.mkv`, { force: true, inputs: [] }));
    output.inspection = inspection;
    await writeOrDiscard(output, () => output.write(0, Buffer.from(text)));
  }
  await expect(write('one', async () => 'its audio track 2 ends at 0:10')).rejects.toThrow(
    'film.mkv failed its check after writing: its audio track 2 ends at 0:10. It is kept as film.failed.mkv.',
  );
  await expect(write('two', ({ name }) => Promise.reject(new UserError(`${name} has no tracks.`)))).rejects.toThrow(
    /: it cannot be read \(film.mkv has no tracks\). It is kept as film.failed-2.mkv.$/,
  );
  const contents = fs.readdirSync(root).map((name) => [name, fs.readFileSync(`${root}/${name}`, 'utf8')]);
  expect(Object.fromEntries(contents)).toEqual({
    'film.mkv': 'earlier',
    'film.failed.mkv': 'one',
    'film.failed-2.mkv': 'two',
  });
});

describe('errors name their cause', () => {
  test('where a folder cannot be made', async () => {
    const root = writeTree(folder.path('blocked'), { Season: 'a file' });
    await expect(outputDirectory(root).create('Season/1/a.mkv', { force: false })).rejects.toThrow(
      'a file is in the way',
    );
  });

  test.each([
    ['EROFS', -30, 'the disk is read-only'],
    ['EMFILE', -24, 'too many files are open'],
    ['ENODEV', -19, 'no such device'],
  ])('for %s', (code, errno, cause) => {
    expect(explain('write', 'a.mkv', { code, errno })).toEqual(new UserError(`Cannot write a.mkv: ${cause}.`));
  });
});

describe.skipIf(process.platform === 'win32')('with few descriptors, mux', () => {
  const mux = (cwd: string, args: string[]) =>
    run('sh', ['-c', 'ulimit -n 128; exec "$@"', 'sh', process.execPath, REWEAVE, 'mux', ...args], { cwd });

  test('reads 1,025 files', () => {
    const names = Array.from({ length: 1025 }, (_, n) => `${n}.srt`);
    const root = writeTree(folder.path('many'), Object.fromEntries(names.map((name) => [name, srt(name)])));
    expect(mux(root, ['-o', 'all.mkv', ...names]).status).toBe(0);
    expect(identify(`${root}/all.mkv`).tracks).toHaveLength(1025);
  });

  test('writes 150', () => {
    const root = folder.path('split');
    fs.mkdirSync(root);
    ffmpeg(['-f', 'lavfi', '-i', 'color=s=32x32:d=6', '-g', '1', folder.path('long.mkv')]);
    expect(mux(root, ['-o', 'part.mkv', '--split', '0.04s', '../long.mkv']).status).toBe(0);
    expect(fs.readdirSync(root)).toHaveLength(150);
  });
});
