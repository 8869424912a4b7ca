import { readFileSync, statSync } from 'node:fs';
import { bytesOf } from '../../src/project/sizes.ts';
import { complaintsAbout } from '../support/complaints.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

const streamsOf = (path: string) => ffprobe(path, '-show_streams').streams;

function makeFilm(path: string) {
  const inputs = ['testsrc2=s=480x270:d=1.2', 'anoisesrc=d=1.2:c=pink'].flatMap((graph) => [
    '-f',
    'lavfi',
    '-i',
    graph,
  ]);
  ffmpeg([...inputs, '-c:v', 'mpeg2video', '-q:v', '3', '-c:a', 'ac3', '-ac', '6', path]);
  return path;
}

test("takes the plan's offers to a small MP4 that plays anywhere", async ({ studio, page, scratch }) => {
  const dialog = page.getByRole('dialog');
  const tracks = page.getByRole('list', { name: 'Tracks of the export' }).getByRole('listitem');
  const enter = async (name: string, text: string) => {
    await page.getByLabel(name, { exact: true }).fill(text);
    await page.keyboard.press('Enter');
  };
  await studio.open(makeFilm(scratch.path('film.ts')));
  await studio.button('Export').click();
  await expect(page.getByRole('radio', { name: 'Cut only' })).toBeChecked();
  await enter('File name', 'film.mp4');
  await expect(dialog).toContainText('as its video is MPEG-2, and its sound is AC-3');
  await studio.button('Make it play anywhere').click();
  await expect(page.getByRole('radio', { name: 'Share' })).toBeChecked();
  await expect(tracks).toHaveText([/MPEG-2.*Encoded as H\.264.*480 × 270/s, /AC-3.*5\.1.*Encoded as AAC.*stereo/is]);

  await enter('Size limit', '5 kB');
  await expect(studio.button('Remove the size limit')).toBeVisible();
  await enter('Size limit', '20 kB');
  await studio.button('Scale down to 144p').click();
  await expect(tracks.first()).toContainText('256 × 144');
  await expect(dialog).toContainText('About 19.6 kB');
  await studio.expectAccessible();
  const output = scratch.path('out.mp4');
  await page.getByLabel('File name').fill('small');
  expect(await studio.export(output)).toBe('small.mp4');
  expect(streamsOf(output)).toMatchObject([
    { codec_name: 'h264', height: 144 },
    { codec_name: 'aac', channels: 2 },
  ]);
  expect(statSync(output).size).toBeGreaterThanOrEqual(19_000);
  expect(statSync(output).size).toBeLessThanOrEqual(20_000);
  expect(complaintsAbout(output)).toBe('');
});

test("sets the encoder's options, and tells the size beforehand", async ({ studio, page, scratch }) => {
  const dialog = page.getByRole('dialog');
  await studio.open(makeFilm(scratch.path('film.ts')));
  await studio.button('Export').click();
  await page.getByRole('radio', { name: 'Watch on TV' }).check();
  await dialog.getByText('Details').click();
  await page.getByRole('combobox', { name: 'Speed' }).selectOption({ label: 'faster' });
  await page.getByRole('combobox', { name: 'Profile' }).selectOption({ label: 'main' });
  await page.getByLabel('Keyframe distance').fill('12');
  await studio.button('Give a range its own quality').click();
  await page.getByLabel('Encoder options').fill('stats=notes.txt');
  await page.keyboard.press('Enter');
  await expect(dialog.getByRole('alert')).toContainText('Encoder options has no x264 option called "stats"');
  await page.getByLabel('Encoder options').fill('bframes=1');
  await page.keyboard.press('Enter');
  await studio.expectAccessible();
  const told = await dialog.getByText(/^About \d/).innerText();
  const output = scratch.path('out.mkv');
  await studio.export(output);
  expect(streamsOf(output)[0].profile).toBe('Main');
  expect(readFileSync(output, 'latin1')).toMatch(/ bframes=1 .* keyint=12 .* zones=0,29,b=1\.587/);
  expect(Math.abs(bytesOf(told.replace('About ', '')) / statSync(output).size - 1)).toBeLessThan(0.2);
});
