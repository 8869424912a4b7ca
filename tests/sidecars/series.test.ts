import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, it } from 'vitest';
import { command } from '../support/command.ts';
import { makeNumbered, readFrameTimes } from '../support/numbered.ts';
import { playedByMpv, span } from '../support/playback.ts';
import { render } from '../support/render.ts';
import { ffmpeg, ffprobe, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const CLOSED_GOPS = ['-c:v', 'libx264', '-preset', 'ultrafast', '-g', '10', '-sc_threshold', '0', '-c:a', 'ac3'];
const constant = makeNumbered(folder.path('constant.mkv'), { frames: 100, rate: '24000/1001', encode: CLOSED_GOPS });
const variable = folder.path('variable.mkv');
writeFileSync(folder.path('tc.txt'), '# timecode format v1\nassume 24\n15,24,50\n60,69,12\n');
run('mkvmerge', ['-o', variable, '--timestamps', `0:${folder.path('tc.txt')}`, constant]);

/** Renders into a folder of the test's own, and gives the output's path. */
async function episode(source: string, path: string, recipe: object) {
  const output = folder.path(path);
  mkdirSync(folder.path(path, '..'), { recursive: true });
  writeFileSync(folder.path('recipe.json'), JSON.stringify({ version: 1, video: { preset: 'ultrafast' }, ...recipe }));
  const { status, stderr } = await command([
    'render',
    source,
    '-o',
    output,
    '-r',
    folder.path('recipe.json'),
    '--threads',
    '1',
  ]);
  expect(status, stderr).toBe(0);
  expect(stderr).not.toContain('this episode');
  return output;
}

const OPENING = { range: [10, 29], title: 'Opening', file: 'op.mkv' };
const ENDING = { range: [80, 89], title: 'Ending', file: 'ed.mkv' };

describe('a series with shared parts, as mpv plays it', () => {
  it('has whole episodes, a creditless edition and a play-all file', async () => {
    await episode(constant, 'a/ncop.mkv', { trims: [[50, 64]] });
    const chapters = [
      { frame: 10, title: 'Song' },
      { frame: 20, title: 'Chorus' },
      { frame: 40, title: 'Story' },
      { frame: 90, title: 'Preview' },
    ];
    const first = await episode(constant, 'a/1.mkv', {
      chapters,
      shared: [ENDING, { ...OPENING, creditless: 'ncop.mkv' }],
    });
    const opening = readFileSync(folder.path('a/op.mkv'));
    const second = await episode(constant, 'a/2.mkv', {
      trims: [
        [10, 39],
        [70, 89],
      ],
      shared: [OPENING, ENDING],
    });
    expect(readFileSync(folder.path('a/op.mkv')).equals(opening)).toBe(true);
    expect(readFrameTimes(first)).toHaveLength(70);

    const played = playedByMpv(first);
    expect(played.numbers).toEqual(span(0, 99));
    expect(played.seconds).toBeCloseTo(100 * (1001 / 24000), 2);
    expect(played.chapters).toEqual(['Part 1', 'Opening', 'Chorus', 'Part 2', 'Story', 'Ending', 'Preview']);
    expect(playedByMpv(first, '--edition=1').numbers).toEqual([...span(0, 9), ...span(50, 64), ...span(30, 99)]);

    const all = folder.path('a/all.mkv');
    expect(await command(['playall', first, second, '-o', all, '--skip', 'preview'])).toMatchObject({
      status: 0,
      stderr: '',
    });
    const marathon = playedByMpv(all);
    expect(marathon.numbers).toEqual([...span(0, 79), ...span(30, 39), ...span(70, 89)]);
    expect(marathon.seconds).toBeCloseTo(110 * (1001 / 24000), 2);
  });

  it.each([
    ['encoded', {}],
    ['copied', { video: { codec: 'copy' } }],
  ])('keeps a variable rate, %s', async (name, settings) => {
    const output = await episode(variable, `${name}/1.mkv`, { shared: [OPENING], ...settings });
    const { numbers, seconds } = playedByMpv(output);
    expect(numbers).toEqual(span(0, 99));
    expect(seconds).toBeCloseTo(80 / 24 + 10 / 50 + 10 / 12, 2);
    const { frames } = ffprobe(output, '-select_streams', 'v', '-show_entries', 'frame=key_frame');
    expect(frames[10].key_frame).toBe(1);
  });

  it('finds an opening whose first frames also end the range before it', async () => {
    const trims = [
      [0, 14],
      [10, 39],
    ];
    const output = await episode(constant, 'c/1.mkv', { trims, shared: [OPENING] });
    expect(playedByMpv(output).numbers).toEqual([...span(0, 14), ...span(10, 39)]);
  });

  it('warns of an opening with another size and other tracks', async () => {
    mkdirSync(folder.path('d'));
    ffmpeg(['-i', constant, ...'-t 0.8 -an -s 96x48 -preset ultrafast'.split(' '), folder.path('d/op.mkv')]);
    writeFileSync(folder.path('d.json'), JSON.stringify({ version: 1, shared: [OPENING], video: { codec: 'copy' } }));
    const { stderr } = await command(['render', constant, '-o', folder.path('d/1.mkv'), '-r', folder.path('d.json')]);
    expect(stderr).toContain('op.mkv is 96×48 and this episode is 192×96');
    expect(stderr).toContain('op.mkv has other tracks (video) than this episode (video, audio)');
  });

  it('follows steps that change the rate', async () => {
    const steps = [{ filter: 'std.SelectEvery', args: { cycle: 5, offsets: [0, 1, 2, 3] } }];
    const output = await episode(constant, 'b/1.mkv', { shared: [OPENING], steps });
    expect(playedByMpv(output).numbers).toEqual(span(0, 99).filter((n) => n % 5 < 4));
  });
});

it.each([
  [{ trims: [[20, 60]] }, 'a.mkv', /must lie within the frames that are kept/],
  [{ trims: [[10, 29]] }, 'a.mkv', /leaves no episode/],
  [{ shared: [OPENING, { ...ENDING, range: [29, 40] }] }, 'a.mkv', /overlap/],
  [{ shared: [{ ...OPENING, range: [12, 29] }], video: { codec: 'copy' } }, 'a.mkv', /on keyframes/],
  [{ shared: [{ ...OPENING, file: '../op.mkv' }] }, 'a.mkv', /name of an \.mkv file/],
  [{}, 'a.mp4', /Only Matroska/],
])('refuses %j for %s', async (settings, name, message) => {
  await expect(render(constant, folder.path(name), { shared: [OPENING], ...settings })).rejects.toThrow(message);
});
