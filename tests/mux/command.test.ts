import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createOutput } from '../../src/platform/node/output.ts';
import { command } from '../support/command.ts';
import { ffmpeg, reweave, run, scratchFolder } from '../support/tools.ts';
import { identify, makeFixtures } from '../support/mkvtoolnix.ts';
import { mux } from './support.ts';

const scratch = scratchFolder();
beforeAll(() => makeFixtures(scratch.root));
afterAll(scratch.remove);

const given = (line: string) => command(['mux', ...line.split(' ')], scratch.root);
const inProcess = (line: string) => mux(line.split(' '), scratch.root);

describe('reweave mux', () => {
  it('takes an option file, and replaces nothing unasked', async () => {
    writeFileSync(
      scratch.path('options.json'),
      '\ufeff["--ui-language", "en_US", // From the GUI\n "--title", "http://x", "(", "full.mkv", ")"]',
    );
    expect((await given('-o out.mkv @options.json')).status).toBe(0);
    expect(identify(scratch.path('out.mkv')).container.properties.title).toBe('http://x');
    expect(await given('-o out.mkv bare.mkv')).toMatchObject({
      status: 2,
      stderr: 'Error: out.mkv already exists; add --force to replace it.\n',
    });
    expect(await given('--force -o out.mkv out.mkv')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is also an input'),
    });
  });

  it('exits with 1 after a warning, and still writes the file', () => {
    writeFileSync(scratch.path('short.mkv'), readFileSync(scratch.path('bare.mkv')).subarray(0, 50_000));
    expect(reweave('mux -q -o mended.mkv short.mkv'.split(' '), { cwd: scratch.root })).toMatchObject({
      status: 1,
      stderr: 'Warning: short.mkv is cut off; it was read as far as it goes.\n',
    });
    expect(run('mkvmerge', ['-q', '-o', 'check.mkv', 'mended.mkv'], { cwd: scratch.root }).status).toBe(0);
  });

  it('says which encoding it has guessed, and still exits with 0', async () => {
    expect(await given('-o latin.mks latin.srt')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('latin.srt is guessed to be windows-1252'),
    });
  });

  it('leaves no file of a split that fails', async () => {
    writeFileSync(scratch.path('part-002.mkv'), 'taken');
    const before = readdirSync(scratch.root);
    expect((await given('-o part.mkv --split 3s bare.mkv')).status).toBe(2);
    expect(readdirSync(scratch.root)).toEqual(before);
  });

  it('identifies a file', async () => {
    expect((await given('-i full.mkv')).stdout).toBe(run('mkvmerge', ['-i', 'full.mkv'], { cwd: scratch.root }).stdout);
    expect(JSON.parse((await given('-J tags.xml')).stdout).container.recognized).toBe(false);
  });
});

describe('muxing', () => {
  it.each([
    ['-o x.mkv', 'No input file is named.'],
    ['-o x.mkv -A -D bare.mkv', 'every track is left out'],
    ['-o x.mkv bare.mkv + full.mkv', 'Track 2 of full.mkv cannot be appended: the file before it has no track 2'],
    ['-o x.mkv bare.mkv + lines.srt', 'the codecs differ'],
    ['-o x.mkv --split chapters:all bare.mkv', 'There are no chapters to split at.'],
    ['-o x.mkv --split parts:20s-30s bare.mkv', 'no keyframe lies within the parts'],
    ['-o x.mkv --cropping 0:80,0,80,0 bare.mkv', 'leaves nothing'],
    ['-o x.webm bare.mkv', 'WebM cannot hold V_MPEG4/ISO/AVC'],
  ])('refuses %s', async (line, message) => {
    await expect(inProcess(line)).rejects.toThrow(message);
  });

  it.each([
    [
      'loses a stretch',
      (bytes: Uint8Array) => bytes.slice().fill(0, 20_000, 40_000),
      /video track 1 has \d+ frames instead of 75/,
    ],
    ['loses the end', (bytes: Uint8Array) => bytes.subarray(0, -1), /it has \d+ bytes instead of/],
  ])('keeps only the failed file of a split, and every earlier one, if the disk %s of one', async (_, spoil, cause) => {
    writeFileSync(scratch.path('lossy-001.mkv'), 'earlier');
    const before = readdirSync(scratch.root);
    async function create(name: string) {
      const file = await createOutput(scratch.path(name), { force: true, inputs: [] });
      const write = (at: number, bytes: Uint8Array) => file.write(at, spoil(bytes));
      return name === 'lossy-002.mkv' ? { ...file, write } : file;
    }
    const outcome = mux('-o lossy.mkv --split 3s bare.mkv'.split(' '), scratch.root, { create });
    await expect(outcome).rejects.toThrow('lossy-002.mkv failed its check after writing');
    await expect(outcome).rejects.toThrow(cause);
    await expect(outcome).rejects.toThrow('It is kept as lossy-002.failed.mkv.');
    rmSync(scratch.path('lossy-002.failed.mkv'));
    expect(readdirSync(scratch.root)).toEqual(before);
    expect(readFileSync(scratch.path('lossy-001.mkv'), 'utf8')).toBe('earlier');
  });

  it('joins H.264 that was encoded with different settings', async () => {
    ffmpeg([
      ...'-f lavfi -i testsrc=d=1:s=160x120 -pix_fmt yuv420p -c:v libx264 -profile:v baseline'.split(' '),
      scratch.path('baseline.mkv'),
    ]);
    expect(await inProcess('-o joined.mkv -A bare.mkv + baseline.mkv + -A bare.mkv')).toEqual([]);
    const frames = (name: string) =>
      ffmpeg(['-i', scratch.path(name), '-an', '-fps_mode', 'passthrough', '-f', 'framecrc', '-'])
        .toString()
        .match(/0x\w{8}$/gm);
    expect(frames('joined.mkv')).toEqual(['bare.mkv', 'baseline.mkv', 'bare.mkv'].flatMap(frames));
  });

  it('keeps every line of appended ASS subtitles', async () => {
    ffmpeg(['-i', scratch.path('lines.srt'), scratch.path('lines.ass')]);
    await inProcess('-o styled.mks lines.ass + lines.ass');
    const stored = ffmpeg(['-i', scratch.path('styled.mks'), '-map', '0', '-c', 'copy', '-f', 'data', '-']).toString();
    expect([...stored.matchAll(/(\d),0,Default/g)].map(([, number]) => number).join('')).toBe('012345');
  });
});
