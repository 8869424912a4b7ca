import { readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { makeAss, makeFont } from '../support/fonts.ts';
import { decoded } from '../support/mkvtoolnix.ts';
import { ffprobe } from '../support/tools.ts';
import { CHAPTERS, contentsOf, firstSubtitles, srt, tinyVideo, writeTree } from '../support/trees.ts';
import { expect, test } from './support/fixtures.ts';
import { addToPicked, copyOutputs, dropPaths, withFolderPickers } from './support/folders.ts';

test('a season is planned, edited and run, past a failure and across a reload', async ({ studio, page, scratch }) => {
  const mkv = tinyVideo(scratch.path('tiny.mkv'));
  const season = writeTree(scratch.path('season'), {
    'S1/Show 01.mp4': tinyVideo(scratch.path('tiny.mp4')),
    'S1/Show 01.ja.ass': makeAss(['Default,Face,0,0'], ['Default,Hi {\\fnAbsent}there']),
    'S1/Show 01.en.forced.srt': srt('One'),
    'S1/Show 01.txt': CHAPTERS,
    'S1/Show 02.mkv': '',
    'S1/Show 03.mkv': mkv,
    'S1/stray.srt': srt('Stray'),
    'Fonts/face.ttf': makeFont({ family: 'Face' }),
    'Fonts/idle.ttf': makeFont({ family: 'Idle' }),
  });
  await withFolderPickers(page, season);
  await studio.button('Open folder').click();
  await expect(studio.job('S1/Show 01.mkv')).toContainText(
    /H.264.*SRT · English · forced.*1 font.*Absent was not found/s,
  );

  await studio.button('Pair 1 file by hand').click();
  await page.getByLabel('S1/stray.srt').selectOption('S1/Show 03.mkv');
  await studio.button('Done').click();
  await studio.button('Edit S1/Show 01.mkv').click();
  await page.getByLabel('Keep track 2').uncheck();
  await page.getByLabel('Language of track 3').fill('German');
  await page.getByLabel('Title', { exact: true }).fill('Pilot');
  await page.getByRole('dialog').getByLabel('Output').fill('../Pilot: Why?');
  await studio.expectAccessible();
  await studio.button('Done').click();

  await studio.button('Start').click();
  await studio.expectStatus('Finished: 2 done, 1 failed');
  await expect(studio.job('S1/Show 02.mkv')).toContainText('Show 02.mkv is empty.');
  await studio.expectAccessible();

  await addToPicked(page, writeTree(scratch.path('mended'), { 'S1/Show 02.mkv': mkv }));
  await studio.reload();
  await studio.workspace('Batch');
  await studio.expectStatus('2 done, 1 waiting');
  await studio.button('Resume').click();
  await studio.expectStatus('Finished: 3 done');
  await studio.button('Log').click();
  await expect(page.getByRole('textbox', { name: 'Log' })).toHaveValue(
    /Failed S1\/Show 02.mkv[^]*with 1 to do[^]*Wrote S1\/Show 02.mkv/,
  );

  expect(await copyOutputs(page, scratch.path('out'))).toEqual(['Pilot - Why.mkv', 'S1/Show 02.mkv', 'S1/Show 03.mkv']);
  const pilot = scratch.path('out/Pilot - Why.mkv');
  expect(contentsOf(pilot)).toEqual({
    title: 'Pilot',
    tracks: ['video', 'ger forced', 'jpn default'],
    attachments: ['face.ttf'],
    chapters: 2,
  });
  expect(decoded(pilot, 'v')).toBe(decoded(scratch.path('tiny.mp4'), 'v'));
  expect(firstSubtitles(scratch.path('out/S1/Show 03.mkv'))).toContain('Stray');
});

test('a recipe applies to a library, which can be paused, reloaded and cancelled', async ({
  studio,
  page,
  scratch,
}) => {
  const mkv = tinyVideo(scratch.path('tiny.mkv'));
  await withFolderPickers(
    page,
    writeTree(scratch.path('in'), {
      'A/film.mkv': mkv,
      'B/film.mkv': mkv,
      'B/film.nfo': 'Notes',
      'B/next.mkv.part': mkv,
    }),
  );
  async function useRecipe(name: string, step: object) {
    writeFileSync(
      scratch.path(name),
      JSON.stringify({ version: 1, steps: [step], video: { codec: 'ffv1' }, audio: { codec: 'none' } }),
    );
    await studio.choose([scratch.path(name)], studio.button('Open a recipe'));
    await expect(page.getByLabel('Recipe for every video')).toContainText(name);
  }
  await studio.button('Open folder').click();
  await page.getByLabel('What the folder holds').selectOption('Downloads for a library');
  await page.getByLabel('Smallest video, in MiB').fill('0');
  await page.getByLabel('Keep the sub-folders').uncheck();
  await useRecipe('endless.json', { filter: 'std.Loop', args: { times: 20_000 } });

  await studio.button('Start').click();
  await expect(studio.plan).toContainText('Encoding');
  await studio.button('Pause').click();
  await studio.button('Start').click();
  await studio.button('Cancel film.mkv').click();
  await expect(studio.job('film (1).mkv')).toContainText('Encoding');
  page.on('dialog', (dialog) => dialog.accept());
  await studio.reload();
  await studio.workspace('Batch');
  await studio.expectStatus('1 cancelled, 2 waiting');
  await expect(page.getByText('This batch was interrupted.')).toBeVisible();
  await studio.button('Resume').click();
  await studio.button('Cancel').click();
  await studio.expectStatus('Finished: 3 cancelled');

  await useRecipe('crop.json', { filter: 'std.Crop', args: { left: 16 } });
  await studio.button('Start').click();
  await studio.expectStatus('Finished: 3 done');
  expect(await copyOutputs(page, scratch.path('out'))).toEqual(['film (1).mkv', 'film.mkv', 'film.nfo']);
  expect(ffprobe(scratch.path('out/film (1).mkv'), '-show_streams').streams).toMatchObject([
    { codec_name: 'ffv1', width: 48 },
  ]);
  expect(readFileSync(scratch.path('out/film.nfo'), 'utf8')).toBe('Notes');

  await page.getByLabel('Recipe for every video').selectOption('Remux only');
  await expect(studio.job('film.mkv')).toContainText(/Changed.*The earlier file will be replaced/s);
  await expect(studio.job('film.nfo')).toContainText('Done');
});

test('Tracks finds the fonts, and its set-up becomes the template of a season', async ({ studio, page, scratch }) => {
  const mkv = tinyVideo(scratch.path('tiny.mkv'));
  const season = writeTree(scratch.path('season'), {
    'Show - 31 - Start [0A1B2C3D].mkv': mkv,
    'Show - 32 - End [4E5F6A7B].mkv': mkv,
    'subs/ep01.de.ass': makeAss(['Default,Face,0,0'], ['Default,Eins é']),
    'subs/ep02.de.ass': makeAss(['Default,Face,-1,0'], ['Default,Zwei']),
    'subs/ep02.fr.ass': makeAss(['Default,Face,0,0'], ['Default,Deux']),
    'fonts/plain.ttf': makeFont({ family: 'Face' }),
    'fonts/bold.ttf': makeFont({ family: 'Face', weight: 700 }),
    'fonts/idle.ttf': makeFont({ family: 'Idle' }),
  });
  await studio.workspace('Tracks');
  await studio.choose(
    ['Show - 31 - Start [0A1B2C3D].mkv', 'subs/ep01.de.ass', 'fonts/idle.ttf'].map((name) => `${season}/${name}`),
  );
  await page.getByLabel(/^Keep Audio track/).uncheck();
  await page.getByRole('radio', { name: 'Attachments' }).check();
  await expect(page.getByLabel('Name of idle.ttf')).toBeVisible();
  await studio.choose([`${season}/fonts`], studio.button('Look in a folder too'));
  await expect(page.getByRole('list', { name: 'Fonts in use' })).toHaveText(/Face\s*plain.ttf\s*No glyph for é/);
  await expect(page.getByRole('table', { name: 'Attachments' }).getByLabel(/^Name of/)).toHaveValue('plain.ttf');

  await studio.choose([season], studio.button('Apply to the other episodes'));
  await expect(studio.plan).toContainText('subs/ep02.de.ass');
  await page.getByLabel('Episodes').fill('32');
  await studio.button('Titles').click();
  await page.getByRole('textbox', { name: 'Titles' }).fill('Start\n../End: What?');
  await studio.button('Apply').click();
  await page.getByLabel('Output name').fill('EPNUMMOD(-30) EPTITLE [CRC]');
  await expect(studio.job('02 End - What [CRC].mkv')).toBeVisible();
  const output = scratch.path('output.mkv');
  const name = await studio.download(output, () => studio.button('Start').click());
  expect(name).toBe(`02 End - What [${crc32(readFileSync(output)).toString(16).toUpperCase().padStart(8, '0')}].mkv`);
  expect(contentsOf(output)).toMatchObject({
    title: '../End: What?',
    tracks: ['video', 'und default'],
    attachments: ['bold.ttf'],
  });
  expect(firstSubtitles(output)).toContain('Zwei');

  // With no handle to keep, the batch carries on once the folder is chosen again.
  await studio.expectStatus('Finished: 1 done');
  await studio.reload();
  await studio.workspace('Batch');
  await expect(studio.button('Carry on')).toBeVisible();
  await studio.choose([season], studio.button('Carry on'));
  await studio.expectStatus('Finished: 1 done');
});

test('dropped folders are planned, and installed fonts are used with permission', async ({ studio, page, scratch }) => {
  const mkv = tinyVideo(scratch.path('tiny.mkv'));
  writeTree(scratch.root, {
    'One/a.mkv': mkv,
    'One/a.ass': makeAss(['Default,Face,-1,0'], ['Default,Hi']),
    'Two/b.mkv': mkv,
  });
  await dropPaths(page, [scratch.path('One')]);
  await expect(studio.job('a.mkv')).toContainText('The font Face was not found.');

  await page.evaluate(
    (bytes) => {
      const font = {
        family: 'Face',
        fullName: 'Face Bold',
        postscriptName: 'Face-Bold',
        blob: async () => new Blob([new Uint8Array(bytes)]),
      };
      Object.assign(window, { queryLocalFonts: async () => [font] });
    },
    [...makeFont({ family: 'Face', weight: 700 })],
  );
  await page.getByLabel('Look among installed fonts too').check();
  await studio.download(scratch.path('out.mkv'), () => studio.button('Start').click());
  expect(contentsOf(scratch.path('out.mkv')).attachments).toEqual(['Face-Bold.ttf']);
  await studio.expectStatus('Finished: 1 done');

  await dropPaths(page, [scratch.path('One'), scratch.path('Two')]);
  await expect(studio.plan).toContainText(/One\/a.ass.*Two\/b.mkv/s);
});
