import { writeFileSync } from 'node:fs';
import { makeNumbered, readNumbers } from '../support/numbered.ts';
import { span } from '../support/playback.ts';
import { expect, test } from './support/fixtures.ts';

test('opens an AviSynth script as steps, once it has the video that the script names', async ({
  studio,
  page,
  scratch,
}) => {
  const video = makeNumbered(scratch.path('renamed.ts'), { frames: 30, fields: 'tff' });
  function script(name: string, ...lines: string[]): string[] {
    writeFileSync(scratch.path(name), lines.join('\r\n'));
    return [scratch.path(name)];
  }
  const source = 'AVISource("D:\\Captures\\tape.avi")';

  await studio.choose(script('bad.avs', source, 'Subtitle("1998")', 'TemporalSoften(2, 4, 8)'));
  await expect(page.getByRole('alert')).toContainText('bad.avs, line 2: "Subtitle("1998")" cannot be translated.');

  const steps = [
    'AssumeTFF().Trim(5, 24)',
    'QTGMC(Preset="Fast", Sharpness=0.8)',
    'Trim(21, 30) ++ Trim(1, 4)',
    'Tweak(sat=1.1)',
  ];
  await studio.choose(script('tape.avs', 'LoadPlugin("x.dll")', source, ...steps));
  await expect(page.getByRole('dialog', { name: 'tape.avs needs tape.avi' })).toBeVisible();
  await studio.choose([video], studio.button('Choose the file'));
  await expect(page.getByText('tape.avs is open as 6 steps and 1 range.')).toContainText('no effect: Sharpness.');
  await expect(studio.button(/^Tweak, as in AviSynth/)).toBeVisible();
  await studio.settled();
  await studio.button('Export').click();
  await studio.export(scratch.path('out.mp4'));
  expect(readNumbers(scratch.path('out.mp4'))).toEqual([...span(31, 40), ...span(11, 14)]);

  // A script for another file can be used on the open one, and undone.
  await studio.choose(script('dvd.avs', 'MPEG2Source("film.d2v")', 'FlipVertical'));
  await studio.button('Use the open video').click();
  await expect(studio.button(/^Flip upside down/)).toBeVisible();
  await studio.settled();
  await studio.press('Control+z');
  await expect(studio.button(/^Tweak, as in AviSynth/)).toBeVisible();

  await studio.choose(script('cuts.avs', source, 'Trim(2, 28)', 'FadeOut(5)'));
  await expect(page.getByText('Only the Trims of cuts.avs are taken.')).toContainText('line 3: "FadeOut(5)"');
});
