import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { parseChapters } from '../../src/sidecars/chapters.ts';
import { parseTags } from '../../src/sidecars/tags.ts';
import { command } from '../support/command.ts';
import { makeNumbered, readBeeps } from '../support/numbered.ts';
import { hasShared } from '../support/shared.ts';
import { ffmpeg, run, scratchFolder } from '../support/tools.ts';
import { sample, textAt } from './support.ts';

let folder: ReturnType<typeof scratchFolder>;
beforeEach(() => {
  folder = scratchFolder();
  write('a.avs', 'Trim(25,49)++Trim(100,149)\n');
});
afterEach(() => folder.remove());

const write = (name: string, text: string) => writeFileSync(folder.path(name), text);
const read = (name: string) => readFileSync(folder.path(name), 'utf8');
const trims = (line: string, ...more: string[]) => command(['trims', ...line.split(' '), ...more], folder.root);
const succeeds = async (line: string, ...more: string[]) =>
  expect(await trims(line, ...more)).toMatchObject({ status: 0, stderr: '' });

describe('reweave trims', () => {
  it('writes chapters, a qpfile, timecodes and a script', async () => {
    write('names.txt', '\ufeffПролог\r\n');
    await succeeds('-f 25 -mr -c c.txt -n names.txt -q q.txt --timecodes tc.txt a.avs out.avs');
    expect(read('c.txt')).toBe(
      'CHAPTER01=00:00:00.000\nCHAPTER01NAME=Пролог\nCHAPTER02=00:00:01.000\nCHAPTER02NAME=Chapter 02\n',
    );
    expect(read('q.txt')).toBe('25 K\n');
    expect(read('tc.txt')).toMatch(/^# timecode format v2\n0\.000000\n40\.000000\n[^]*\n6000\.000000\n$/);
    expect(read('out.avs')).toBe('Trim(0,24)++Trim(25,74)\n');
  });

  it('converts the rate, and follows timecodes', async () => {
    await succeeds('-f 30/1.001 --ofps 24:1.001 -c c.x264.txt -q q.txt --IDR a.avs');
    expect([read('c.x264.txt'), read('q.txt')]).toEqual([
      '00:00:00.000 Chapter 01\n00:00:00.834 Chapter 02\n',
      '20 I\n',
    ]);
    write('v1.txt', '# timecode format v1\nassume 25\n0,49,50\n');
    await succeeds('-f v1.txt --joined-timecodes j.txt --timecodes-format v1 a.avs');
    expect(read('j.txt')).toBe('# timecode format v1\nassume 25\n0,24,50\n');
  });

  it("finds a template's linked file by its UID", async () => {
    const uid = '0123456789abcdef0123456789abcdef';
    ffmpeg(['-f', 'lavfi', '-i', 'color=s=16x16:d=2', '-c:v', 'ffv1', folder.path('raw.avi')]);
    run('mkvmerge', ['-o', 'op.mkv', '--segment-uid', uid, 'raw.avi'], { cwd: folder.root });
    write('t.txt', `[info]\n[edition1]\nordered=1\n1suid=${uid}\n`);
    await succeeds('-t t.txt -c c.xml a.avs');
    expect(parseChapters('c', read('c.xml'))[0].chapters[0]).toMatchObject({ start: 0, end: 2e9 });
  });

  it.each([
    ['sound.ac3', '-d -80', -0.08],
    ['sound DELAY 120ms.mka', '-m', 0.12],
  ])('cuts %s fifty times, in any order, within a packet and with its delay', async (name, flags, delay) => {
    const beeps = Array.from({ length: 50 }, (_, index) => index * 0.8 + 0.4 - delay);
    makeNumbered(folder.path(name), { frames: 1, rate: '1/41', beeps, encode: ['-vn', '-c:a', 'ac3'] });
    const order = beeps.map((_, index) => (index * 7) % 50);
    write('a.avs', order.map((index) => `Trim(${20 * index + 5},-11)`).join('++'));
    await succeeds(`-f 25 ${flags} a.avs -i`, name);
    const heard = readBeeps(folder.path(name.replace(/\.\w+$/, '.cut.mka')));
    expect(heard).toHaveLength(50);
    for (const [index, time] of heard.entries()) expect(Math.abs(time - (0.44 * index + 0.2))).toBeLessThan(0.032);
  });

  it('writes nothing in a test run, over an existing file, or over an input', async () => {
    expect((await trims('--test -v -c c.xml a.avs')).stdout).toContain('Out trims: (0,24), (25,74)');
    write('q.txt', 'mine');
    expect(await trims('-c c.xml -q q.txt a.avs')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--force'),
    });
    expect(await trims('--force a.avs a.avs')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('also an input'),
    });
    expect(readdirSync(folder.root).sort()).toEqual(['a.avs', 'q.txt']);
    expect(read('q.txt')).toBe('mine');
  });

  describe.skipIf(!hasShared)('with a real template', () => {
    it('gives the chapters, edition names and qpfile that AutoMKVChapters gave', async () => {
      await succeeds('-c amkv.xml -t', sample('trims/amkvc.txt'), sample('trims/test.avs'));
      const compare = (name: string, shape: (name: string, text: string) => unknown) =>
        expect(shape(name, read(name))).toEqual(shape(name, textAt(sample(`trims/${name}`))));
      compare('amkv.qpfile', (_, text) => text);
      compare('amkvtags.xml', (name, text) => parseTags(name, text).map(({ simple }) => simple));
      compare('amkv.xml', (name, text) =>
        parseChapters(name, text).map((edition) => ({
          ...edition,
          uid: undefined,
          chapters: edition.chapters.map((chapter) => ({ ...chapter, uid: undefined })),
        })),
      );
    });
  });
});
