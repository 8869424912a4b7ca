import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { command } from '../support/command.ts';
import { complaintsAbout } from '../support/complaints.ts';
import { makeAss, makeFont } from '../support/fonts.ts';
import { extractXml, identify, mkvmerge } from '../support/mkvtoolnix.ts';
import { makeNumbered, MPEG2, readBeeps, readFrameTimes, readNumbers } from '../support/numbered.ts';
import { span } from '../support/playback.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const at = folder.path;
afterAll(folder.remove);

const FAST = { codec: 'x264', preset: 'ultrafast' };
const H264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-g', '10'];
const native = (line: string) =>
  ffmpeg(line.split(' ').map((word) => (/^[\w-]+\.[a-z]\w+$/.test(word) ? at(word) : word)));

async function render(inputs: string, recipe: object, output: string, ...flags: string[]) {
  writeFileSync(at('recipe.json'), JSON.stringify({ version: 2, ...recipe }));
  const result = await command(
    ['render', ...inputs.split(' '), '-r', 'recipe.json', '-o', output, '--force', ...flags],
    folder.root,
  );
  expect(result, result.stderr).toMatchObject({ status: 0 });
  return result.stderr;
}

const streamsOf = (name: string) =>
  ffprobe(at(name), '-show_streams').streams.map(
    ({ codec_name, tags }: { codec_name: string; tags?: Record<string, string> }) =>
      [codec_name, tags?.language, tags?.title].filter((word) => word && word !== 'und').join(' '),
  );
const chaptersOf = (name: string) =>
  ffprobe(at(name), '-show_chapters').chapters.map(
    ({ start_time, tags }: { start_time: string; tags: { title: string } }) => `${Number(start_time)} ${tags.title}`,
  );
const cuesOf = (name: string) => ffmpeg(['-i', at(name), '-map', '0:s:0', '-f', 'srt', '-']).toString();

function expectNear(times: number[], expected: number[], within: number) {
  expect(times.map((time, i) => (Math.abs(time - expected[i]) <= within ? expected[i] : time))).toEqual(expected);
}

function withChapters(name: string, source: string, titles: string[], more = '') {
  const list = titles.map((title, i) => `[CHAPTER]\nTIMEBASE=1/1\nSTART=${i}\nEND=${i + 1}\ntitle=${title}\n`);
  writeFileSync(at('metadata.txt'), `;FFMETADATA1\nartist=Us\n${list.join('')}`);
  native(`-i ${source} -i metadata.txt -map_metadata 1 ${more}-map 0 -c copy ${name}`);
}

beforeAll(() => {
  const pcm = [...H264, '-c:a', 'pcm_s16le'];
  makeNumbered(at('a.mkv'), { frames: 50, beeps: [0.2, 1.2], encode: pcm });
  makeNumbered(at('b.mkv'), { frames: 50, first: 100, beeps: [0.04, 1.4], encode: pcm });
});

describe('one export does it all', () => {
  beforeAll(() => {
    const encode = ['-c:v', 'ffv1', '-field_order', 'tt', '-c:a', 'ac3'];
    makeNumbered(at('tape-a.mkv'), { frames: 50, fields: 'tff', beeps: [0.6, 1.8], encode });
    makeNumbered(at('tape-b.mkv'), { frames: 50, first: 50, fields: 'tff', beeps: [0.2, 1.4], encode });
    makeNumbered(at('dub-source.mkv'), { frames: 100, beeps: [0.72, 1.92, 2.32, 3.52], encode: ['-c:a', 'flac'] });
    native('-i dub-source.mkv -vn -c copy dub.flac');
    const events =
      'Dialogue: 0,0:00:00.60,0:00:00.80,Default,,0,0,0,,One\nDialogue: 0,0:00:02.20,0:00:02.60,Default,,0,0,0,,Two\n';
    writeFileSync(at('signs.ass'), makeAss(['Default,Tape Sans'], []) + events);
    writeFileSync(at('tape.ttf'), makeFont({ family: 'Tape Sans' }));
  });

  test.each(['mkv', 'mp4'])('in %s', async (container) => {
    const recipe = {
      append: ['tape-b.mkv'],
      trims: [
        [10, 24],
        [40, -11],
      ],
      steps: [
        { filter: 'bwdif.Bwdif', args: { field: 3 } },
        { filter: 'reweave.Degrain', ranges: [[12, 15]] },
      ],
      video: FAST,
      chapters: [
        { frame: 10, title: 'Garden' },
        { frame: 40, title: 'Beach' },
        { frame: 60, title: 'Boat' },
      ],
      tracks: [
        { from: { type: 'audio', index: 0 }, name: 'Original' },
        { from: { type: 'audio', index: 0 }, name: 'Again', audio: { codec: 'aac' } },
        { from: { file: 'dub.flac' }, language: 'ger', delay: -120, audio: { codec: 'flac' } },
        { from: { file: 'signs.ass' }, name: 'Signs', language: 'en' },
      ],
      split: 'ranges',
    };
    await render('tape-a.mkv tape.ttf', recipe, `all {n} {title}.${container}`);
    const [first, second] = ['1 Garden', '2 Beach'].map((name) => `all ${name}.${container}`);
    expect(readNumbers(at(first))).toEqual(span(20, 49));
    expect(readNumbers(at(second))).toEqual(span(80, 179));
    const kinds =
      container === 'mkv'
        ? ['h264', 'ac3 Original', 'aac Again', 'flac ger', 'ass eng Signs', '']
        : ['h264', 'ac3', 'aac', 'flac ger', 'mov_text eng', 'bin_data eng'];
    for (const [name, beeps] of [
      [first, [0.2]],
      [second, [0.2, 0.6, 1.8]],
    ] as const) {
      expect(streamsOf(name)).toEqual(kinds);
      // A copy is cut to half a packet, and an encode to the sample.
      for (const [track, within] of [0.017, 0.002, 0.002].entries())
        expectNear(readBeeps(at(name), true, track), [...beeps], within);
    }
    expect([chaptersOf(first), chaptersOf(second)]).toEqual([['0 Garden'], ['0 Beach', '0.8 Boat']]);
    expect(cuesOf(first)).toMatch(/^1\n00:00:00,200 --> 00:00:00,400\n.*One.*\n\n$/);
    expect(cuesOf(second)).toMatch(/^1\n00:00:00,600 --> 00:00:01,000\n.*Two.*\n\n$/);
  });
});

describe('joining', () => {
  test('copies parts that fit, whatever their encoder settings', async () => {
    native('-i b.mkv -c:a copy -c:v libx264 -profile:v baseline baseline.mkv');
    expect(await render('a.mkv', { append: ['baseline.mkv', 'a.mkv'] }, 'out.mkv')).not.toContain('Warning');
    expect(readNumbers(at('out.mkv'))).toEqual([...span(0, 49), ...span(100, 149), ...span(0, 49)]);
    expect(streamsOf('out.mkv')).toEqual(['h264', 'pcm_s16le']);
    expectNear(readBeeps(at('out.mkv')), [0.2, 1.2, 2.04, 3.4, 4.2, 5.2], 0.011);
    expect(complaintsAbout(at('out.mkv'))).toBe('');
  });

  test('conforms a part of another size, rate, codec and sound, and says so', async () => {
    makeNumbered(at('other.mkv'), {
      frames: 60,
      first: 200,
      rate: '30',
      beeps: [1],
      encode: ['-s', '384x192', '-c:v', 'ffv1', '-ar', '32000', '-c:a', 'flac'],
    });
    const told = await render('a.mkv', { append: ['other.mkv', 'b.mkv'] }, 'out.mkv');
    expect(told).toMatch(/other.mkv differs from a.mkv in codec and size[^]*variable frame rate[^]*stored as FLAC/);
    expect(readNumbers(at('out.mkv'))).toEqual([...span(0, 49), ...span(200, 259), ...span(100, 149)]);
    expect(readFrameTimes(at('out.mkv'))[110]).toBe(4);
    expectNear(readBeeps(at('out.mkv')), [0.2, 1.2, 3, 4.04, 5.4], 0.001);
  });

  test('pads a part of another shape, and turns its field order round', async () => {
    makeNumbered(at('top.ts'), { frames: 10, fields: 'tff', encode: [...MPEG2, '-aspect', '2'] });
    makeNumbered(at('bottom.ts'), { frames: 10, first: 10, fields: 'bff', encode: [...MPEG2, '-aspect', '2'] });
    await render(
      'top.ts',
      { append: ['bottom.ts'], steps: [{ filter: 'bwdif.Bwdif', args: { field: 3 } }], video: FAST },
      'out.mkv',
    );
    expect(readNumbers(at('out.mkv')).slice(0, 38)).toEqual([...span(0, 19), ...span(21, 38)]);

    native('-f lavfi -i color=white:s=96x96:d=0.2 -pix_fmt yuv420p square.mkv');
    await render(
      'a.mkv',
      { append: ['square.mkv'], trims: [[49, 50]], video: { codec: 'ffv1' }, audio: { codec: 'none' } },
      'out.mkv',
    );
    const row = native('-i out.mkv -vf trim=start_frame=1,format=gray,crop=iw:1:0:48 -vsync 0 -f rawvideo -');
    expect([row.findIndex((value) => value > 200), row.findLastIndex((value) => value > 200)]).toEqual([48, 143]);
  });

  test('leaves out the pictures that lead up to the first keyframe of a recording', async () => {
    const whole = readFileSync(makeNumbered(at('whole.ts'), { frames: 50 }));
    writeFileSync(at('late.ts'), whole.subarray(188 * 20));
    await render('late.ts', { append: [at('late.ts')] }, 'out.mkv');
    expect(readNumbers(at('out.mkv'))).toEqual([...span(12, 49), ...span(12, 49)]);
  });

  test('refuses to copy what does not fit', async () => {
    native('-i b.mkv -s 96x48 small.mkv');
    writeFileSync(at('copy.json'), JSON.stringify({ version: 2, append: ['small.mkv'], video: { codec: 'copy' } }));
    expect(await command('render a.mkv -r copy.json -o no.mkv'.split(' '), folder.root)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('small.mkv differs from a.mkv in size, so the joined video cannot be copied'),
    });
  });

  describe('tracks and chapters', () => {
    beforeAll(() => {
      const labels = (...languages: string[]) =>
        languages.map((code, i) => `-metadata:s:a:${i} language=${code}`).join(' ');
      native(`-i a.mkv -i b.mkv -map 0 -map 1:a ${labels('jpn', 'ger')} -c copy two.mkv`);
      native(`-i b.mkv -i a.mkv -map 0 -map 1:a ${labels('ger', 'jpn')} -c copy swapped.mkv`);
      native(`-i swapped.mkv -map 0 -map 0:a:0 -metadata:s:a:2 language=fre -c copy three.mkv`);
      withChapters('first.mkv', 'two.mkv', ['A1', 'A2'], '-map_metadata:s:a:0 0:s:a:0 -map_metadata:s:a:1 0:s:a:1 ');
      withChapters(
        'second.mkv',
        'swapped.mkv',
        ['B1', 'B2'],
        '-map_metadata:s:a:0 0:s:a:0 -map_metadata:s:a:1 0:s:a:1 ',
      );
    });
    const japanese = [0.2, 1.2, 2.2, 3.2];

    test.each(['render', 'mux'])('%s pairs languages, and keeps chapters whose UIDs repeat', async (how) => {
      if (how === 'render') await render('first.mkv', { append: ['second.mkv'] }, 'out.mkv');
      else await command('mux --force -o out.mkv first.mkv + second.mkv'.split(' '), folder.root);
      expect(streamsOf('out.mkv')).toEqual(['h264', 'pcm_s16le jpn', 'pcm_s16le ger']);
      expectNear(readBeeps(at('out.mkv')), japanese, 0.011);
      expect(chaptersOf('out.mkv')).toEqual(['0 A1', '1 A2', '2 B1', '3 B2']);
      if (how === 'render') expect(extractXml(at('out.mkv'), 'tags').match(/ARTIST/g)).toHaveLength(1);
    });

    test('a track that a part lacks is silent there', async () => {
      expect(await render('two.mkv', { append: ['three.mkv'] }, 'out.mkv')).toContain(
        'Audio track 3 of three.mkv has no counterpart in two.mkv',
      );
      expect(streamsOf('out.mkv').at(-1)).toBe('flac fre');
      expectNear(readBeeps(at('out.mkv'), false, 2), [2.04, 3.4], 0.001);
    });

    test.each(['picture', 'stored'])('a negative delay is cut once, with %s timing', async (timing) => {
      await render(
        'a.mkv',
        { timing, append: ['b.mkv'], tracks: [{ from: { type: 'audio' }, delay: -100 }] },
        'out.mkv',
      );
      expectNear(readBeeps(at('out.mkv'), true), [0.1, 1.1, 1.94, 3.3], 0.011);
      expect(readFrameTimes(at('out.mkv'))[50]).toBe(2);
    });

    test.each(['picture', 'stored'])("the later part's styles are kept, with %s timing", async (timing) => {
      const line = (style: string) => `Dialogue: 0,0:00:00.50,0:00:01.00,${style},,0,0,0,,In ${style}\n`;
      writeFileSync(at('one.ass'), makeAss(['Default,First Sans'], []) + line('Default'));
      writeFileSync(
        at('two.ass'),
        makeAss(['Default,Second Sans', 'Sign,Third Sans'], []) + line('Default') + line('Sign'),
      );
      mkvmerge(['-o', 'styled-a.mkv', 'a.mkv', 'one.ass'], folder.root);
      mkvmerge(['-o', 'styled-b.mkv', 'b.mkv', 'two.ass'], folder.root);
      await render('styled-a.mkv', { timing, append: ['styled-b.mkv'] }, 'out.mkv');
      expect(
        [...cuesOf('out.mkv').matchAll(/00:00:(\S+) --.*\n.*?face="(.*?)"/g)].map(
          ([, time, face]) => `${time} ${face}`,
        ),
      ).toEqual(['00,500 First Sans', '02,500 Second Sans', '02,500 Third Sans']);
    });
  });

  test('a clip that a script splices in brings its sound', async () => {
    const script = 'core.std.Splice({ clips: [source.slice(0, 25), clips.other.slice(25, 50)] }).setOutput()';
    await render('a.mkv', { script, video: FAST }, 'out.mkv', '--clip', 'other=b.mkv');
    expect(readNumbers(at('out.mkv'))).toEqual([...span(0, 24), ...span(125, 149)]);
    expectNear(readBeeps(at('out.mkv'), true), [0.2, 1.4], 0.011);
  });
});

describe('splitting', () => {
  const parts = (prefix: string) =>
    readdirSync(folder.root)
      .filter((name) => name.startsWith(prefix))
      .sort();

  test.each(['mkv', 'mp4'])('by size keeps every %s file under it', async (container) => {
    native(`-f lavfi -i testsrc2=d=6:s=320x240 -f lavfi -i sine=d=6 ${H264.join(' ')} -c:a aac busy.mkv`);
    await render('busy.mkv', { split: { size: '60kB' } }, `size.${container}`);
    const names = parts('size-').filter((name) => name.endsWith(container));
    expect(names.length).toBeGreaterThan(2);
    expect(names.filter((name) => statSync(at(name)).size > 60_000)).toEqual([]);
    expect(names.flatMap((name) => readFrameTimes(at(name)))).toHaveLength(150);
  });

  test('by duration is exact in an encode', async () => {
    await render(
      'a.mkv',
      { split: { duration: 0.68 }, video: FAST, date: '1998-07-04T14:30:00Z' },
      'day {date} {n}.mkv',
    );
    expect(parts('day')).toEqual([1, 2, 3].map((n) => `day 1998-07-04 ${n}.mkv`));
    expect(parts('day').map((name) => readNumbers(at(name)))).toEqual([span(0, 16), span(17, 33), span(34, 49)]);
    expect(identify(at(parts('day')[1])).container.properties.date_utc).toBe('1998-07-04T14:30:00Z');
  });

  test('at chapters loses no frame of a copy with open groups', async () => {
    makeNumbered(at('open.ts'), { frames: 50 });
    const told = await render('open.ts', { split: 'chapters', chapters: [{ frame: 0 }, { frame: 20 }] }, 'open.mkv');
    expect(told).toContain('only be split at keyframes');
    expect(parts('open-').map((name) => readNumbers(at(name)))).toEqual([span(0, 24), span(24, 49)]);
  });
});

describe('a recording that changes shape as it goes', () => {
  beforeAll(() => {
    const halves = ['4:3', '16:9'].map((aspect, half) =>
      readFileSync(
        makeNumbered(at('half.ts'), { frames: 20, first: 20 * half, encode: [...MPEG2, '-aspect', aspect, '-an'] }),
      ),
    );
    writeFileSync(at('shapes.ts'), Buffer.concat(halves));
  });
  const shapeOf = (name: string) => ffprobe(at(name), '-show_streams').streams[0].display_aspect_ratio;

  test('takes the shape of the frames that are kept', async () => {
    expect(await render('shapes.ts', { trims: [[25, 29]], video: FAST }, 'out.mkv')).not.toContain('Warning');
    expect(shapeOf('out.mkv')).toBe('16:9');
  });

  test('says where they differ, and can stretch or split them', async () => {
    const told = await render('shapes.ts', { trims: [[15, 39]], fit: 'stretch', video: FAST }, 'out.mkv');
    expect(told).toMatch(/changes from 4:3 to 16:9 at frame 20.*stretched[^]*"fit":"pad"[^]*"split":"changes"/);
    expect([shapeOf('out.mkv'), readNumbers(at('out.mkv'))]).toEqual(['16:9', span(15, 39)]);
    await render(
      'shapes.ts',
      { split: 'changes', steps: [{ filter: 'std.FlipVertical' }], video: FAST },
      'shape{n}.mkv',
    );
    expect(['shape1.mkv', 'shape2.mkv'].map((name) => [shapeOf(name), readNumbers(at(name))])).toEqual([
      ['4:3', span(0, 19)],
      ['16:9', span(20, 39)],
    ]);
  });
});

test.each([
  ['aac', '-ac 6', [[60, 90]], { codec_name: 'aac', channels: 6 }],
  ['aac', '-ac 6', [[30, 90]], { codec_name: 'flac', channels: 6 }],
  ['aac', '-ac 6', [[20, 52]], { codec_name: 'flac' }],
  ['mp2', '-ar 44100', [[30, 90]], { codec_name: 'flac', sample_rate: '48000' }],
])('a copy of %s that goes on with %s plays, cut to %j', async (codec, change, trims, expected) => {
  const halves = ['-ac 2', `-ac 2 ${change}`].map((form) => {
    const encode = [...MPEG2, '-c:a', codec, ...form.split(' ')];
    return readFileSync(makeNumbered(at('half.ts'), { frames: 50, beeps: [1], encode }));
  });
  writeFileSync(at('forms.ts'), Buffer.concat(halves));
  await render('forms.ts', { trims, video: FAST }, 'out.mkv');
  expect(ffprobe(at('out.mkv'), '-show_streams').streams[1]).toMatchObject(expected);
  expect(complaintsAbout(at('out.mkv'))).toBe('');
});

describe('a recipe that was made for another file', () => {
  test.each([
    { keep: { audio: [1] } },
    { tracks: [{ from: { type: 'audio', index: 0 } }, { from: { type: 'audio', index: 1 } }] },
  ])('exports with a warning: %j', async (recipe) => {
    expect(await render('a.mkv', recipe, 'out.mkv')).toMatch(/Warning: The recipe (keeps|asks for) audio track 2/);
    expect(streamsOf('out.mkv')).toEqual(['h264', 'pcm_s16le']);
  });
});

test('says which tags an MP4 loses', async () => {
  native('-i a.mkv -c copy -metadata artist=Us -metadata model=HV20 tagged.mkv');
  const told = await render('tagged.mkv', { audio: { codec: 'aac' } }, 'out.mp4');
  expect(told).toContain('MP4 has no place for these tags: MODEL.');
  expect(ffprobe(at('out.mp4'), '-show_format').format.tags.artist).toBe('Us');
});

test('says so when a delay leaves a video no keyframe to start at', async () => {
  native('-i a.mkv -c:a copy -c:v libx264 -preset ultrafast -sc_threshold 0 one-key.mkv');
  const { stderr } = await command(['mux', '-o', 'early.mkv', '--sync', '0:-500', 'one-key.mkv'], folder.root);
  expect(stderr).toMatch(/Video track 1 .*has nothing in it/);
});

test('a file with no pictures can be delayed and encoded', async () => {
  native('-i a.mkv -vn sound.wav');
  await render('sound.wav', { tracks: [{ from: { type: 'audio' }, delay: 300, audio: { codec: 'flac' } }] }, 'out.mkv');
  expectNear(readBeeps(at('out.mkv')), [0.5, 1.5], 0.001);
  expect(readFileSync(at('out.mkv')).length).toBeLessThan(readFileSync(at('sound.wav')).length);
});
